"""All that sidviz needs of Streamlit beyond its public interface. tests/ui/test_internals.py checks each."""

import re
import warnings
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

SELECTORS = {
    "app": ".stApp",
    "main": '[data-testid="stMainBlockContainer"]',
    "column": ".stVerticalBlock",
    "row": ".stHorizontalBlock",
    "wrapper": '[data-testid="stLayoutWrapper"]',
    "button": ".stButton",
    "words": '[data-testid="stMarkdownContainer"]',
    "logo": '[data-testid="stHeaderLogo"]',
    "status": '[data-testid="stStatusWidget"]',
    "anchor": '[data-testid="stHeaderActionElements"]',
    "stale": '[data-stale="true"]',
    "dialog": ".stDialog",
    "closer": '.stDialog button[aria-label="Close"]',
    "running": '[data-test-script-state="running"]',
    "disconnected": '[data-test-connection-state]:not([data-test-connection-state="CONNECTED"])',
}
"""Scripts get these with their data. A style sheet writes ``.streamlit-main`` for one."""

VERSIONED = re.compile(r"/component/sidviz\.[\w.]+-[0-9a-f]{10}/|/static/(?:js|css|media)/")
"""The addresses of declared components, and of Streamlit's own bundles. Each changes with its content."""


def with_selectors(css: str) -> str:
    return re.sub(r"\.streamlit-(\w+)", lambda name: SELECTORS[name[1]], css)


def serve_folder(name: str, folder: Path) -> str:
    """Has Streamlit serve a folder's files, and returns its address relative to the page.

    The public ``declare_component`` does the same, but first asks ``inspect`` for the caller's module. That
    lookup is not safe between threads, and fails when several tabs reach a new server at once.
    """
    from streamlit.components.v1.custom_component import CustomComponent
    from streamlit.runtime import get_instance

    get_instance().component_registry.register_component(CustomComponent(name, path=str(folder)))
    return f"component/{name}/"


def connection_check() -> Callable[[], bool]:
    """A function that tells any thread whether the present visitor's tab is still connected.

    The public ``on_release`` of a session's cache tells of a closed tab only once. A run that is under way
    can start work after that, which nothing would end.
    """
    from streamlit.runtime import get_instance
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    run = get_script_run_ctx()
    assert run, "Only a page's script has a visitor."
    return partial(get_instance().is_active_session, run.session_id)


def stay_offline() -> None:
    """Stops Streamlit from asking a public service for this machine's address."""
    try:
        from streamlit import net_util

        _ = net_util.get_external_ip
    except (ImportError, AttributeError):
        warnings.warn(
            "This Streamlit may look up the machine's public address on the internet.", stacklevel=2
        )
    else:
        net_util.get_external_ip = cache(lambda: None)


def run(script: str, options: list[str]) -> None:
    """Runs a script as ``streamlit run`` does, in this process."""
    from streamlit.web import cli

    cli.main(["run", script, *options], prog_name="sidviz")

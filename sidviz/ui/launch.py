"""Starting the server."""

import errno
import socket
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any

from starlette.middleware import Middleware

from sidviz.board.state.session import Session
from sidviz.graph import GraphError
from sidviz.ui.caching import Caching
from sidviz.ui.common import internals

SCRIPT = Path(__file__).with_name("script.py")
_OPEN_FILES = 10_240  # The most that macOS grants. Each visit holds about three until its session expires.


def settings() -> dict[str, Any]:
    """The arguments for the ``st.App`` of a server that is about to listen."""
    internals.stay_offline()
    _allow_open_files()
    return {"lifespan": _opening_browser, "middleware": [Middleware(Caching)]}


def _allow_open_files() -> None:
    with suppress(ImportError, OSError, ValueError):  # Windows has no such limit.
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, _OPEN_FILES)
        if 0 <= soft < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


@asynccontextmanager
async def _opening_browser(_: object) -> AsyncIterator[None]:
    """The lifespan of an ``st.App``, for which ``streamlit run`` would open no browser."""
    from streamlit import get_option

    if not get_option("server.headless"):
        port, path = get_option("server.port"), get_option("server.baseUrlPath").strip("/")
        address = f"http://localhost:{port}/{path}"
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    yield


def serve(host: str, port: int | None, browser: bool, start: Session | None = None) -> None:
    """Runs the server until it stops. Every visitor begins with a copy of ``start``."""
    from sidviz.ui.common import visitor

    _check_address(host, port)
    visitor.START = start
    # The settings that matter for privacy are flags too, so that no config file of the user's undoes them.
    flags = {
        "server.address": host,
        "server.port": port,
        "server.headless": not browser,
        "server.showEmailPrompt": False,
        "browser.gatherUsageStats": False,
        # Without this, a server on all interfaces looks up its own addresses in order to print them.
        "browser.serverAddress": "localhost" if host in ("0.0.0.0", "::") else None,
    }
    options = [f"--{name}={value}" for name, value in flags.items() if value is not None]
    internals.run(str(SCRIPT.with_name("sidviz_server.py")), options)


def _check_address(host: str, port: int | None) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, OverflowError) as error:
        in_use = getattr(error, "errno", None) == errno.EADDRINUSE
        cause = "the port is in use" if in_use else "this machine has no such address or port"
        raise GraphError(f"Cannot listen on {host}{f':{port}' if port else ''}: {cause}.") from None

"""The browser components: the board, the keeper of the tab's work, and a picture with download buttons.

Their code and libraries are served as files from the installed packages, so nothing is fetched from
elsewhere and nothing bulky is resent with each update.
"""

import hashlib
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from sidviz.board.page import files
from sidviz.ui.common.internals import SELECTORS, serve_folder, with_selectors

STATIC = Path(__file__).parents[1] / "static"


@st.cache_resource(show_spinner=False)
def _folders() -> dict[str, str]:
    """The address of each served folder. It names the version, so browsers may cache the files.

    It is relative to the page, because behind a proxy the server does not know where it is.
    """
    folders = {"own": STATIC, "board": files.STATIC}
    folders |= {name: path.parent for name, path in files.libraries().items()}
    return {
        name: serve_folder(f"sidviz.{name}-{_digest(folder)}", folder) for name, folder in folders.items()
    }


def _digest(folder: Path) -> str:
    contents = (path.read_bytes() for path in sorted(folder.iterdir()) if path.is_file())
    return hashlib.sha256(b"".join(contents)).hexdigest()[:10]


@st.cache_resource(show_spinner=False)
def _loader() -> Callable[..., Any]:
    return st.components.v2.component("sidviz", js=_text("loader.js"), isolate_styles=False)


@st.cache_resource(show_spinner=False)
def inline(name: str, css: str | None = None) -> Callable[..., Any]:
    """A component small enough to be sent whole: ``name.js``, and ``name.html`` if there is one."""
    html = _text(f"{name}.html") if (STATIC / f"{name}.html").exists() else None
    return st.components.v2.component(
        f"sidviz_{name}", html=html, css=_text(css) if css else None, js=_text(f"{name}.js")
    )


def _text(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


@st.cache_resource(show_spinner=False)
def page_style() -> str:
    return f"<style>{with_selectors(_text('page.css'))}</style>"


def _mount(module: str, key: str, data: dict[str, Any], **callbacks: Callable[[], None]) -> None:
    """Has a script of ``static/`` render the data. It can send back only the values that have a callback."""
    _loader()(key=key, data={"module": module, "folders": _folders(), **data}, **callbacks)


def sent(key: str, name: str) -> Any:
    """The value of that name which a component last sent, or None."""
    return (st.session_state.get(key) or {}).get(name)


def board_log() -> dict[str, Any] | None:
    """What the board last sent: its unacknowledged events, and the keys of the parts it holds."""
    return sent("board", "log")


def board(data: dict[str, Any]) -> None:
    _mount("host.js", "board", {"selectors": SELECTORS, **data}, on_log_change=lambda: None)


def keeper_request() -> dict[str, Any] | None:
    """The episode that the tab wants opened, if this run is its doing."""
    return (sent("keeper", "request") or {}).get("open")


def keeper(data: dict[str, Any]) -> None:
    """Mounts the keeper, outside every fragment, so that it can always start a run of the whole page."""
    _mount("keeper.js", "keeper", {"selectors": SELECTORS, **data}, on_request_change=lambda: None)


def picture(svg: str, key: str, file_name: str | None = None, height: int = 380) -> None:
    """An SVG made by ``sidviz.figures``, in the page's theme. With a file name it can be downloaded."""
    _mount("picture.js", key, {"svg": svg, "fileName": file_name, "height": height})


def markup(html: str, key: str, on_pick: Callable[[int], None] | None = None) -> None:
    """HTML made by ``sidviz.figures``. Its tables sort, and ``on_pick`` gets a clicked ``data-pick``."""
    version = zlib.crc32(html.encode(errors="replace"))

    def picked() -> None:
        pick = sent(key, "pick")
        if on_pick and pick and pick["of"] == version:  # Otherwise the click was on an earlier picture.
            on_pick(pick["number"])

    _mount("markup.js", key, {"html": html, "of": version}, on_pick_change=picked)


def held_ticket(session: str) -> dict[str, Any] | None:
    """The ticket of the tab's study, which is empty if it has none. None until the tab has answered."""
    held = sent("ticket", "held")
    return (held["ticket"] or {}) if held and held["session"] == session else None


def ticket(data: dict[str, Any]) -> None:
    """Gives the tab the ticket of its study, or asks for the one that it holds."""
    _mount("ticket.js", "ticket", data, on_held_change=lambda: None)

"""A link as text with a Copy button, and as a QR code."""

from html import escape

import segno
import streamlit as st

from sidviz.ui.common.components import inline, sent
from sidviz.ui.common.widgets import say
from sidviz.ui.dialogs import addresses

_FINEST_RELIABLE = 25
"""A QR version: 117 squares across, which still have 6 pixels each on a projector with 768 lines."""
_INSTEAD = "Copy it into a message or a course page, or hand out the offline page."


def show_text(query: str) -> str | None:
    """Shows the link with a Copy button, and returns it.

    None until the page has said where it is, which behind a proxy the server cannot know.
    """
    page = sent("link-copy", "page")
    data = {"page": page, "query": query}
    inline("copy", "link.css")(key="link-copy", data=data, on_page_change=lambda: None)
    with st.container():  # Always there, or what follows would be mounted anew and lose an upload.
        if page and addresses.is_local(page):
            _say_how_to_reach(query)
    return page and page + query


def show_code(link: str | None, advice: str = "") -> None:
    if link is None:
        return
    length, instead = f"At {len(link):,} characters", f"{_INSTEAD} {advice}"
    try:
        code = segno.make_qr(link, error="L")  # The coarsest code: a screen has no stains to correct for.
    except segno.DataOverflowError:
        say(f"{length}, this link does not fit in a QR code. {instead}", "info")
        return
    if int(code.version) > _FINEST_RELIABLE:
        say(f"{length}, this link is too long to scan reliably. {instead}", "warning")
    svg = code.svg_inline(dark="#000", light="#fff", omitsize=True)
    inline("qr", "link.css")(key="link-qr", data={"svg": svg, "squares": code.symbol_size()[0]})


def _say_how_to_reach(query: str) -> None:
    host, port, path = (st.get_option(f"server.{name}") for name in ("address", "port", "baseUrlPath"))
    urls = addresses.network_urls(host, port, path, secure=bool(st.get_option("server.sslCertFile")))
    if urls is None:
        remedy = (
            "To serve a class, save the workspace and restart with "
            f'<code style="display: inline-block">sidviz --host 0.0.0.0 --port {port}</code>'
        )
    elif urls:
        # Each carries the work along, since another address starts another session.
        anchors = [
            f'<a href="{escape(url + query)}" target="_blank" style="color: inherit">{escape(url)}</a>'
            for url in urls
        ]
        which = ", whichever is on your class's network," if len(urls) > 1 else ""
        remedy = f"Open {' or '.join(anchors)}{which} and share from there."
    else:
        remedy = "The server accepts other machines, but no network address was found. Join a network first."
    st.html(f'<p class="sv-say sv-info">This address works only on this machine. {remedy}</p>')

"""Browsers may keep what never changes, and nothing else."""

import asyncio
import gzip
from concurrent.futures import ThreadPoolExecutor

import pytest
from starlette.datastructures import Headers
from starlette.responses import Response

from sidviz.ui.caching import Caching


def answers(path, response):
    """The headers and the body of two requests, and how often the app behind was asked."""
    asked, sent = [], []

    async def app(scope, receive, send):
        asked.append(scope["path"])
        await response(scope, receive, send)

    async def keep(message):
        sent.append(message)

    caching = Caching(app)
    scope = {"type": "http", "method": "GET", "path": path, "headers": [(b"accept-encoding", b"gzip")]}
    with ThreadPoolExecutor(1) as pool:  # Playwright may be running a loop in this thread.
        for _ in range(2):
            pool.submit(asyncio.run, caching(scope, None, keep)).result()
    return Headers(raw=sent[-2]["headers"]), sent[-1]["body"], len(asked)


@pytest.mark.parametrize(
    "path, kind",
    [("/static/js/a.js", "text/javascript"), ("/component/sidviz.board-0123456789/b.html", "text/html")],
)
def test_a_versioned_file_is_fetched_once_and_kept(path, kind):
    headers, body, asked = answers(path, Response("content", media_type=kind))
    assert "immutable" in headers["cache-control"] and (gzip.decompress(body), asked) == (b"content", 1)


@pytest.mark.parametrize(
    "path, status, kind",
    [
        ("/static/js/gone.js", 200, "text/html"),
        ("/static/js/gone.js", 404, "text/plain"),
        ("/studies", 200, "text/html"),
    ],
)
def test_the_fallback_page_and_errors_are_not_kept(path, status, kind):
    headers, body, asked = answers(path, Response("page", status, media_type=kind))
    assert "cache-control" not in headers and (body, asked) == (b"page", 2)

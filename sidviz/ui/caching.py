"""Lets browsers keep the files that never change, and compresses each only once."""

import asyncio
import gzip

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from sidviz.ui.common.internals import VERSIONED

_MOST_FILES = 500


class Caching:
    """Middleware that serves versioned files from memory, compressed and marked as immutable."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._files: dict[str, tuple[str, bytes]] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_file = scope["type"] == "http" and scope["method"] == "GET" and VERSIONED.search(scope["path"])
        if not is_file or "gzip" not in Headers(scope=scope).get("accept-encoding", ""):
            await self._app(scope, receive, send)
            return
        if (file := self._files.get(scope["path"])) is None:
            start, *parts = messages = await self._fetched(scope, receive)
            kind = Headers(raw=start["headers"]).get("content-type", "")
            # For a file that it lacks, Streamlit may answer with its own page.
            is_fallback = kind.startswith("text/html") and not scope["path"].endswith(".html")
            if start["status"] != 200 or is_fallback:
                for message in messages:
                    await send(message)
                return
            content = b"".join(part.get("body", b"") for part in parts)
            file = kind, await asyncio.to_thread(gzip.compress, content, 6)
            if len(self._files) < _MOST_FILES:
                self._files[scope["path"]] = file
        headers = {
            "content-type": file[0],
            "content-encoding": "gzip",
            "cache-control": "public, max-age=31536000, immutable",
            "vary": "accept-encoding",
        }
        await Response(file[1], headers=headers)(scope, receive, send)

    async def _fetched(self, scope: Scope, receive: Receive) -> list[Message]:
        """Streamlit's answer, whole and uncompressed."""
        messages: list[Message] = []

        async def keep(message: Message) -> None:
            messages.append(message)

        host = [each for each in scope["headers"] if each[0] == b"host"]
        await self._app({**scope, "headers": host, "extensions": {}}, receive, keep)
        return messages

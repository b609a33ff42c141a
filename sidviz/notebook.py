"""The board as a notebook widget. It talks over the kernel's own channel, so it needs no port."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from sidviz.board.events import receive
from sidviz.board.page import bundle, files
from sidviz.board.state.session import Session
from sidviz.board.view.board import board_data
from sidviz.metrics.result import Result


class Explorer(anywidget.AnyWidget):
    """What ``Comparison.explore()`` returns. ``comparison`` follows the edits, and can be observed."""

    _esm = f"export default {bundle.script('notebook.js')}.widget;"
    _css = bundle.styles("notebook.css")
    _markup = traitlets.Unicode(bundle.text("board.html")).tag(sync=True)
    comparison = traitlets.Any(read_only=True)

    def __init__(self, result: Result, comparison: object, publish: Callable[[Result], object]) -> None:
        """``comparison`` is the public face of the result, and ``publish`` makes one for any other."""
        super().__init__()
        self._session, self._publish = Session.of(result), publish
        self._shown = self._session.snapshot().result
        self.set_trait("comparison", comparison)
        self.on_msg(self._hear)

    def __repr__(self) -> str:
        """Also what a saved notebook shows where widgets do not run."""
        return f"<Explorer of {self.comparison!r}; run this cell to see the board>"

    def _hear(self, _: object, message: dict[str, Any], __: object) -> None:
        if name := message.get("library"):
            self.send({"library": name}, [files.libraries()[name].read_bytes()])
            return
        session, log = self._session, message["log"]
        receive(session, log)
        snapshot = session.snapshot()
        if snapshot.result is not self._shown:
            self._shown = snapshot.result
            self.set_trait("comparison", self._publish(snapshot.result))
        data = board_data(session, snapshot, log["held"])
        self.send({"client": log["client"], "data": data, "changed": bool(log["events"])})

"""The board's page as strings, for the hosts that have no server to fetch its files from."""

import re
from functools import cache

from sidviz.board.page.files import STATIC

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./([\w.]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|class|const) (\w+))", re.MULTILINE)
_STYLES = ("board.css", "panels.css", "teaching.css", "screens.css", "course.css")


def text(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


def styles(own: str) -> str:
    """The style sheets as one text: the board's, and then the host's."""
    return "\n".join(map(text, (*_STYLES, own)))


@cache
def script(entry: str) -> str:
    """A JavaScript expression for what the module ``entry`` exports.

    Each module becomes a function that runs once, after those it imports. That needs no build step, and
    holds as long as the modules keep to the two forms of import and export above.
    """
    bodies: dict[str, str] = {}

    def add(name: str) -> None:
        source = text(name)
        for _, needed in _IMPORT.findall(source):
            if needed not in bodies:
                add(needed)
        exported = ", ".join(name for _, name in _EXPORT.findall(source))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(r'const \1 = modules["\2"];', source))
        bodies[name] = f'modules["{name}"] = (() => {{\n{body}\nreturn {{ {exported} }};\n}})();\n'

    add(entry)
    modules = "".join(bodies.values())
    return f'(() => {{\n"use strict";\nconst modules = {{}};\n{modules}return modules["{entry}"];\n}})()'

"""A snapshot of the public interface. After adding to it, run `python -m tests.test_public`.

A line of public.txt that goes or changes is a promise to users that is being broken.
"""

import argparse
import inspect
import re
import tomllib
from pathlib import Path

import pytest

import sidviz
from sidviz.cli.flags import build_parser
from sidviz.formats.common.codings import CODINGS
from sidviz.formats.registry import FORMATS, WRITERS
from tests.helpers import ROOT

SNAPSHOT = Path(__file__).with_name("public.txt")
MEMBERS = {
    "Graph": "nodes directed undirected hidden marked notes to_numpy to_networkx",
    "Explanation": "reason adjustment_set paths valid_set text",
    "Repair": "action edge sid_after graph",
}


def parameters(name, function):
    """A line for each, so that a new one changes no other."""
    yield name
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        default = "" if each.default is each.empty else f"={each.default!r}"
        yield f"{name}({'*' if each.kind is each.KEYWORD_ONLY else place}: {each.name}{default})"


def flags(parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from flags(command)
            continue
        for flag in action.option_strings or [action.metavar or action.dest]:
            yield f"{parser.prog} {flag}" + (f" (takes {action.nargs})" if action.nargs else "")
            yield from (f"{parser.prog} {flag} {choice}" for choice in action.choices or ())


def interface():
    yield "__version__"
    for name in sidviz.__all__:
        value = getattr(sidviz, name)
        if value in (sidviz.Study, sidviz.Explanation, sidviz.Repair):  # Only the functions make one.
            yield name
        elif isinstance(value, type) and issubclass(value, Exception):
            yield f"{name}({value.__base__.__name__})"
        else:
            yield from parameters(name, value)
    comparison = sidviz.compare([("a", "b")], [("b", "a")])
    study = sidviz.compare_many([("a", "b")], [[("b", "a")]])
    for value in (comparison, comparison.true, comparison.explain("a", "b"), comparison.repairs()[0], study):
        kind = type(value).__name__
        for name in MEMBERS[kind].split() if kind in MEMBERS else dir(value):
            if not name.startswith("_"):
                member = getattr(value, name)
                yield from parameters(f"{kind}.{name}", member) if callable(member) else [f"{kind}.{name}"]
    for kind, names in {"reads": FORMATS, "writes": WRITERS, "coding": CODINGS}.items():
        yield from (f"{kind} {name}" for name in names)
    yield from flags(build_parser())
    routes = re.findall(
        r'url_path="(\w+)"', Path(sidviz.__file__).with_name("ui").joinpath("main.py").read_text()
    )
    yield from (f"route /{route}" for route in routes)


def test_the_public_interface_is_that_of_the_snapshot():
    assert sorted(interface()) == SNAPSHOT.read_text().splitlines()


def public_callables():
    for name in sidviz.__all__:
        value = getattr(sidviz, name)
        if not isinstance(value, type):
            yield value
        elif not issubclass(value, Exception):
            members = MEMBERS[name].split() if name in MEMBERS else [n for n in vars(value) if n[0] != "_"]
            yield from filter(inspect.isfunction, (getattr(value, member, None) for member in members))


@pytest.mark.parametrize("function", list(public_callables()), ids=lambda function: function.__qualname__)
def test_help_is_enough_to_make_a_call(function):
    text, signature = inspect.getdoc(function), inspect.signature(function)
    described = re.findall(r"\w+", " ".join(re.findall(r"^\w[\w, ]*$", text, re.MULTILINE)))
    assert signature.parameters.keys() - {"self"} <= set(described)
    assert "Examples" in described and ("Returns" in described) == (
        signature.return_annotation not in (None, "None")
    )


def test_the_version_is_that_of_the_package():
    assert tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"] == sidviz.__version__


if __name__ == "__main__":
    SNAPSHOT.write_text("".join(f"{line}\n" for line in sorted(interface())))

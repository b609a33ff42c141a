"""The folders, and the direction of the imports between them. docs/architecture.md has the same table."""

import ast
from collections import Counter

import networkx as nx

from tests.helpers import ROOT

BELOW = {
    "graph": "",
    "metrics": "graph",
    "formats": "graph",
    "diagnosis": "graph metrics",
    "simulate": "graph metrics formats",
    "studies": "graph metrics diagnosis formats simulate",
    "figures": "graph metrics diagnosis studies",
    "board": "graph metrics diagnosis formats simulate studies figures",
    "ui": "graph metrics diagnosis formats simulate studies figures board",
}
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "sidviz").rglob("*.py")
}


def imports():
    """Pairs of modules, also for imports inside functions and under TYPE_CHECKING."""
    for module, path in FILES.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((module, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, module
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                yield from ((module, name if name in FILES else node.module) for name in names)


IMPORTS = set(imports())


def layer(module):
    return f"{module}.".split(".")[1]


def test_imports_point_down_the_layers():
    assert {path.parent.name for path in (ROOT / "sidviz").glob("*/__init__.py")} == {*BELOW, "cli"}
    for module, needed in IMPORTS:
        if needed in FILES and layer(module) in BELOW:
            assert layer(needed) in (layer(module), *BELOW[layer(module)].split()), (module, needed)
        assert needed.partition(".")[0] != "streamlit" or layer(module) == "ui", module


def test_no_modules_and_no_folders_import_each_other_in_a_circle():
    own = [(a, b) for a, b in IMPORTS if b in FILES]
    folders = [(FILES[a].parent, FILES[b].parent) for a, b in own if FILES[a].parent != FILES[b].parent]
    for pairs in (own, folders):
        assert next(nx.simple_cycles(nx.DiGraph(pairs)), None) is None


def test_a_folder_can_be_taken_in_at_a_glance():
    sizes = Counter(path.parent for path in FILES.values() if path.name != "__init__.py")
    assert max(sizes.values()) <= 15, sizes.most_common(1)

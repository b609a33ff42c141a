"""Where the files that the board's page needs are installed."""

from importlib.util import find_spec
from pathlib import Path

STATIC = Path(__file__).parents[1] / "static"

_LIBRARIES = {
    "vis": ("pyvis", "templates/lib/vis-9.1.2/vis-network.min.js"),
    "plotly": ("plotly", "package_data/plotly.min.js"),
}


def libraries() -> dict[str, Path]:
    """The JavaScript inside pyvis and plotly, found without importing them, which takes a second."""
    found = {}
    for name, (package, file) in _LIBRARIES.items():
        spec = find_spec(package)
        assert spec and spec.origin
        found[name] = Path(spec.origin).parent / file
    return found

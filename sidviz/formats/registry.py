"""The formats by name, and the reader of each one that is text but no table."""

from collections.abc import Callable
from functools import partial

from sidviz.formats.common.codings import Matrix
from sidviz.formats.common.found import Found
from sidviz.formats.markup import graphml, node_link, xml_networks
from sidviz.formats.syntax import arrows, bif, dagitty, dot, gml, mermaid, model_string, tetrad
from sidviz.formats.tables import matrix_market, sif

FORMATS = {
    "arrows": "arrows",
    "matrix": "adjacency matrix",
    "edge-list": "edge list",
    "tetrad": "Tetrad text",
    "dagitty": "DAGitty",
    "dot": "DOT",
    "gml": "GML",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "bif": "BIF",
    "net": "Hugin NET",
    "dsc": "DSC",
    "xdsl": "GeNIe XDSL",
    "xmlbif": "XMLBIF",
    "sif": "SIF",
    "mermaid": "Mermaid",
    "model-string": "bnlearn model string",
    "node-link": "node-link JSON",
    "mtx": "Matrix Market",
    "xlsx": "Excel workbook",
    "npy": "NumPy array",
    "npz": "NumPy archive",
}

TEXT_READERS: dict[str, Callable[[str], Found | Matrix]] = {
    "arrows": arrows.read,
    "tetrad": tetrad.read,
    "dagitty": dagitty.read,
    "dot": dot.read,
    "gml": gml.read,
    "graphml": graphml.read,
    "gexf": xml_networks.read_gexf,
    "bif": bif.read,
    "net": partial(bif.read, kind="Hugin"),
    "dsc": partial(bif.read, kind="DSC"),
    "xdsl": xml_networks.read_xdsl,
    "xmlbif": xml_networks.read_xmlbif,
    "sif": sif.read,
    "mermaid": mermaid.read,
    "model-string": model_string.read,
    "node-link": node_link.read,
    "mtx": matrix_market.read,
}

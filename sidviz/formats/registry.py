"""All formats. A new one is a module with a `Format`, and a line here."""

from sidviz.formats.code import snippets
from sidviz.formats.markup import graphml, node_link, xml_networks
from sidviz.formats.syntax import arrows, bif, dagitty, dot, gml, mermaid, model_string, tetrad
from sidviz.formats.tables import edge_list, matrix, matrix_market, numpy_files, sif, xlsx

_ALL = (  # As menus list them. Of two that a text resembles, the earlier is taken.
    arrows.FORMAT,
    matrix.FORMAT,
    edge_list.FORMAT,
    dot.FORMAT,
    dagitty.FORMAT,
    tetrad.FORMAT,
    gml.FORMAT,
    graphml.FORMAT,
    xml_networks.GEXF,
    bif.BIF,
    bif.NET,
    bif.DSC,
    xml_networks.XDSL,
    xml_networks.XMLBIF,
    mermaid.FORMAT,
    model_string.FORMAT,
    sif.FORMAT,
    node_link.FORMAT,
    matrix_market.FORMAT,
    xlsx.FORMAT,
    numpy_files.NPY,
    numpy_files.NPZ,
    snippets.TIKZ,
    snippets.NETWORKX,
)
FORMATS = {each.name: each for each in _ALL if each.reader}
TITLES = {name: each.title for name, each in FORMATS.items()}
WRITERS = {each.name: each.writer for each in _ALL if each.writer}

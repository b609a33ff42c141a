"""Files that are recognised but not read. Each is refused by its name, with a way to convert it."""

import re

from sidviz.graph import GraphError

_FROM_R = "In R, save the adjacency matrix or the edges with write.csv"
_FROM_PANDAS = "Open it with pandas and save it with to_csv"
_FROM_TETRAD = "In Tetrad, save the graph as text"
_AS_ARROWS = "Write each edge as “a -> b”"

_MAGIC = {
    rb"\xd0\xcf\x11\xe0": "an old Excel file (.xls). Save it as .xlsx or CSV",
    rb"\x1f\x8b": f"compressed with gzip. Unpack it first. If it is .rds or .RData: {_FROM_R}",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "a compressed archive. Unpack it first",
    rb"%PDF": "a PDF, not a graph file",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\0|MM\0\*": "a picture, not a graph file",
    rb"\x80[\x02-\x05]": "a pickle, which is never loaded. Save it as CSV or .npy",
    rb"RD[XAB][23]\n|X\n\0\0\0|A\n[23]\n\d{6}\n": f"R data (.rds or .RData). {_FROM_R}",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB MAT-file. Save the matrix as CSV with writematrix",
    rb"PAR1[\0\x15]": f"a Parquet table. {_FROM_PANDAS}",
    rb"ARROW1\0|FEA1\0": f"a Feather table. {_FROM_PANDAS}",
    rb"<stata_dta>": f"a Stata file. {_FROM_PANDAS}",
    rb"\$FL[23]@": f"an SPSS file. {_FROM_PANDAS}",
    rb"\x89HDF": "HDF5. Load the matrix with h5py and save it with numpy.save",
    rb"SQLite format 3": "an SQLite database. Export the table of edges as CSV",
    rb"\xac\xed\0\x05": f"a Java object, such as a Tetrad session. {_FROM_TETRAD}",
    rb"\{\\rtf": "rich text (RTF). Save it as plain text",
}
_MEMBERS = {
    "word/document.xml": "a Word document. Paste the graph as text",
    "ppt/presentation.xml": "a PowerPoint presentation. Paste the graph as text",
    "content.xml": "an OpenDocument file. Save it as .xlsx or CSV",
    "xl/workbook.bin": "a binary Excel workbook (.xlsb). Save it as .xlsx or CSV",
    "data.pkl": "a PyTorch file, which is a pickle and never loaded. Save the tensor with numpy.save",
}
_XML_ROOTS = {
    "html": "a web page (HTML). Download the raw file, not the page that shows it",
    "svg": "an SVG picture. Use the file that it was drawn from",
    "mxfile": f"a draw.io diagram. {_AS_ARROWS}",
    "mxgraphmodel": f"a draw.io diagram. {_AS_ARROWS}",
    "graph": "Tetrad XML or XGMML. Save the graph as text in Tetrad, or as GraphML in Cytoscape",
    "bayesnet": f"Tetrad XML. {_FROM_TETRAD}",
    "workbook": "an XML spreadsheet. Save it as .xlsx or CSV",
}
JSON_KEYS = {
    "nbformat": "a Jupyter notebook. Run it, and save or paste the graph itself",
    "edgesSet": f"Tetrad JSON. {_FROM_TETRAD}",
    "_subgraph_cnt": "Graphviz's JSON output. Use the DOT file, or write one with dot -Tcanon",
}
_TERM = r"[\w.*()-]++"
_TEXT = {
    r"\Aversion https://git-lfs": "a Git LFS pointer, not the file itself. Fetch that with “git lfs pull”",
    r"\A\s*+(?:404: Not Found|https?://\S++)\s*+\Z": "a link or a failed download. Download the raw file",
    r"\A(?:%.*+\n|\s)*+\*(?i:vertices|network)\b": (
        "a Pajek network. Convert it with networkx.read_pajek and write_graphml"
    ),
    r"\A(?i:dl)\s++(?i:n) ?=": "a UCINET DL file. Export the matrix as CSV",
    r"\A\s*+(?:BAYES|MARKOV)\s++\d": "a UAI network. Convert it with pgmpy's UAIReader and BIFWriter",
    r"^\+ \d++/\d++ edges?\b": "igraph's printout of edges. In R, save as_edgelist(g) with write.csv",
    r"\A\s*+IGRAPH [\w -]*+": "igraph's printout. Save the graph as GraphML with write_graph",
    r"^ *+Variable .+ has \d++ (?:link|parent)\(s\):": (
        'tigramite\'s printout of links. Save results["graph"] with numpy.save, and choose its lags'
    ),
    r"(?:\A|[;>-])([^\W\d]\w*+)(?:\[\d++\]|\{\w++\|[\w|]++\})(?=;|->|<-).*(?:;|->|<-)\1(?:;|->|<-|$)": (
        "in pyAgrum's fast syntax. Leave out the brackets after the names, or save it with saveBN as BIF"
    ),
    r"\A\s*+(?:[\w.]++ *+(?:<-|=) *+)?dagitty\(": (
        "a call of dagitty() without its keyword. Write “dag { a -> b }”"
    ),
    r"\A\s*+(?:P?DAG|[MP]AG|Dag|Digraph) *+\{ *+(?:\n|.*-[->])": (
        "in braces after a keyword that must be in lower case"
    ),
    r"\Anodedef>": "a GDF file. Export it from Gephi as GraphML",
    r"\ALEDA\.GRAPH": "a LEDA graph. Convert it with networkx.read_leda and write_graphml",
    r"^@(?i:relation) ": "an ARFF data table, not a graph. Learn a graph from it first",
    r"^@startuml": f"PlantUML. {_AS_ARROWS}, with nothing around them",
    r"^[ \t]*+\\begin\{(?:tikzpicture|tikzcd|tabular|[pb]matrix)\}": f"LaTeX. {_AS_ARROWS}",
    r"^bnet \S++ \{": "a Netica file. Save it as Hugin .net",
    r"\A\s*+\S++ [1EOAU] @-?[\d.]++,": "DAGitty's old model code. Open it in DAGitty and copy the new code",
    r"^[ \t]*+(?:di)?graph\b[ \t]*+(?:\w++[ \t]*+)?[\[(].*?-[->]"
    r"|^[ \t]*+digraph\b(?:[ \t]++\w++)?[ \t]*+(?:[\[(]|$)": (
        "not valid DOT, which has its edges in braces: “digraph { a -> b }”"
    ),
    rf"\A(?:\s|#.*+)*+(?:.{{0,40}}(?:['\"]\s*+|dagify\(\s*+))?"
    rf"{_TERM} *+(?:=~|~~?) *+{_TERM} *+(?:[+'\"#]|[,;].*~|,?$)": (
        "a list of formulas, as in lavaan or ggdag. Write “y ~ a + b” as “a -> y” and “b -> y”"
    ),
    r"^(?:import \w++(?: as \w++)?$|from [\w.]++ import \w|library\(\w++\))": (
        "a program, which is never run. Run it, and save or paste the graph itself"
    ),
}
_CALL = re.compile(r"""\s*+(?:[\w.]++ *+= *+)?[\w.]++\(\s*+(?:\w++=)?[\[{]\s*+[(\['"]""")
_YAML = re.compile(
    r"^[\w-]++:[ \t]*+(?:\n[ \t]*+- |\n[ \t]++[\w-]++:|\n[ \t]++\w[\w -]*+:[ \t]*+\n[ \t]++[\w-])"
    r"|\A%YAML|^- \w++: ",
    re.MULTILINE,
)


def refusal(what: str) -> GraphError:
    return GraphError(f"The file is {what}.")


def check_bytes(data: bytes) -> None:
    for magic, what in _MAGIC.items():
        if re.match(magic, data, re.DOTALL):
            raise refusal(what)


def check_archive(members: list[str]) -> None:
    for member in members:
        if what := _MEMBERS.get(member) or _MEMBERS.get(member.rpartition("/")[2]):
            raise refusal(what)


def check_text(text: str, has_arrows: bool) -> None:
    """Refuses, by its name, a kind of text that is known but not read."""
    head = text[:4000]
    for pattern, what in _TEXT.items():
        if re.search(pattern, head, re.MULTILINE):
            raise refusal(what)
    if not has_arrows and _CALL.match(head):
        raise refusal(f"code, which is never run. {_AS_ARROWS} or “a -- b”, or pass the object to as_graph")
    if "-&gt;" in head and ">" not in head:
        raise refusal("text from the source of a web page. Write “>” for “&gt;”")
    if not has_arrows and _YAML.search(head):
        raise refusal(f"YAML. Convert it to JSON with “nodes” and “edges”. Or: {_AS_ARROWS}")


def check_xml(root: str, text: str) -> None:
    if root == "html" and 'content="sidviz page"' in text:
        raise refusal("a page saved by sidviz. Open it by itself, in the app or with “sidviz open”")
    if root in _XML_ROOTS:
        raise refusal(_XML_ROOTS[root])

import io
import json

import openpyxl
import pandas as pd
import pytest

from sidviz import GraphError, as_graph, parse_graph
from sidviz.board.state.sources import Source
from sidviz.cli import main
from sidviz.formats.common.roles import Choices
from sidviz.formats.reader import scan
from sidviz.formats.tables.edge_list import from_rows

CHAIN = "rain -> soil -> crop"
MIXED = "rain -> soil -- crop"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *(
            (f"{header}\nrain,soil\nsoil,crop", CHAIN)
            for header in (
                "arc.from,arc.to", "0,1", "sourceNode,targetNode", "from_id,to_id", "Gene1,Gene2", "u,v",
                "Variable i,Variable j", "Cause variable,Effect variable", "X1,X2",
                "node_a,node_b", "name,to", "TF,Gene",
            )
        ),
        ("edge_target,edge_source\nsoil,rain\ncrop,soil", CHAIN),
        (",0,1\n0,rain,soil\n1,soil,crop", CHAIN),
        ("0,1,2\nrain,soil,0.5\nsoil,crop,0.2", CHAIN),
        ("parent age,child age\nrain,soil", "parent age -> child age; rain -> soil"),
        *(
            (f"from,to,{name}\nrain,soil,0\nsoil,crop,1", CHAIN)
            for name in ("lag", "time_delay", "sign", "p_value", "p.value", "edge_id", "validated")
        ),
        ("from,to,p-value,estimate\nrain,soil,0.0,0.4\nsoil,crop,0.01,-2\nrain,crop,0.9,0", CHAIN),
        ("Gene1,Gene2,Edge\nrain,soil,1\nsoil,crop,1\nrain,crop,0", CHAIN),
        ("cause,effect,lag\n0,1,0\n1,2,1\n0,2,0", "0 -> 1 -> 2; 0 -> 2"),
        ("i,j,lag\n0,1,0\n1,2,1\n2,3,0", "0 -> 1 -> 2 -> 3"),
        ("Outcome,Exposure,beta\nsoil,rain,1.5\ncrop,soil,2", CHAIN),
        ("from,to,type\nrain,soil,arrow\nsoil,crop,line", MIXED),
        ("age,gene\ncause,child\ngene,child", "age -> gene -> child <- cause"),
        ("age,child\ncause,child", "age -> child <- cause"),
        ("id,gene,parent\n0,1,0\n0,0,1\n0,0,0", "id -> gene -> parent"),
        ("rain,soil,0\nsoil,crop,2", CHAIN),
        ("rain\tsoil\t-\nsoil\tcrop\t-", CHAIN),
        ("rain,soil,activation\nsoil,crop,inhibition", CHAIN),
        ("TF,Gene,Mode\nrain,soil,+\nsoil,crop,-", CHAIN),
        ("rain,soil,-->\nsoil,crop,---", MIXED),
        ("rain,soil,-->,0.5\nsoil,crop,---,0.2", MIXED),
        ("rain,->,soil\nsoil,-,crop", MIXED),
        ("type,from,to\n->,rain,soil\n--,soil,crop", MIXED),
        ("Source,Target,Type,Id,Weight\nrain,soil,Directed,0,1\nsoil,crop,Undirected,1,1", MIXED),
        ("from,to,is_directed\nrain,soil,yes\nsoil,crop,no", MIXED),
        ("from,to,undirected\nrain,soil,0\nsoil,crop,1", MIXED),
        ("from,to,dir\nsoil,rain,back\nsoil,crop,none", MIXED),
        ("node1,node2,endpoint1,endpoint2\nsoil,rain,ARROW,TAIL\nsoil,crop,TAIL,TAIL", MIXED),
        ("node1,mark1,mark2,node2\nrain,tail,arrow,soil\nsoil,tail,tail,crop", MIXED),
        ("from,to,arrowhead,arrowtail\nrain,soil,normal,none\nsoil,crop,none,none", MIXED),
        ("from,to,strength,direction\nrain,soil,1,1\nsoil,rain,1,0\nsoil,crop,1,0.5\ncrop,soil,1,0.5", MIXED),
        ("Node;Parents\nrain;\nsoil;rain\ncrop;rain, soil", f"{CHAIN}; rain -> crop"),
        ("variable,parents\nrain,[]\nsoil,['rain']\ncrop,\"['rain', 'soil']\"", f"{CHAIN}; rain -> crop"),
        ("node children\nrain soil crop\nsoil crop\ncrop", f"{CHAIN}; rain -> crop"),
        ("id,from,to,lag,weight,p\n1,rain,soil,0,0.3,0.01\n2,soil,crop,0,0.3,0.2", CHAIN),
    ],
)  # fmt: skip
def test_columns_get_their_roles(text, expected):
    assert parse_graph(text) == parse_graph(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1 2\n1 2 3\n2\n3", "adjacency list"),
        ("rain: soil\nsoil: crop", "adjacency list"),
        ("from,to,lag\na,b,1\nb,a,1", "two-node cycle"),
        ("from,to,link\na,b,x-x", "x-x"),
        ("from,to,endpoint1,endpoint2\na,b,ARROW,ARROW\nb,c,TAIL,TAIL", "bidirected"),
        ("a,b,x,y\n" + "".join(f"n{k},n{k + 1},foo,bar\n" for k in range(9)), "name the columns"),
        ("from,to,weight\na,a,0.1\na,b,0.9", "Self-loop at a.*threshold of 0.1"),
        ("from,to,weight\nb,a,0.03\na,b,0.97", "a → b weighs 0.97.*threshold of 0.03"),
        ("".join(f"{k} {k + 1} 0.5 0.01 3\n" for k in range(30)), "name the columns"),
        ("age,sex,bmi\n" + "".join(f"{k},m,2{k}.5\n" for k in range(30)), "data table"),
        ("a,b\n,,,c", "Line 2 has 4 cells"),
        ("None", "No graph"),
        ("from,to\n", "No graph"),
        ("digraph {}", "[Nn]o graph"),
    ],
)
def test_refusals_name_their_cause(text, message):
    with pytest.raises(GraphError, match=message):
        parse_graph(text)


@pytest.mark.parametrize("choice", ["drop", "undirected"])
@pytest.mark.parametrize("text", ["from,to\n0,0\n0,1", "1 1\n0 1", "1 -1\n1 0"])
def test_either_choice_drops_self_loops(text, choice):
    graph = parse_graph(text, other_edges=choice)
    assert graph == parse_graph("0 -> 1") and any("self-loop" in note for note in graph.notes)


def test_lopsided_weights_in_a_matrix_are_pointed_out():
    assert "threshold of 0.03" in " ".join(parse_graph("0 0.97\n0.03 0").notes)
    assert "threshold" not in " ".join(parse_graph("0 0.5\n0.5 0").notes)


def test_roles_can_be_chosen():
    chain, text = parse_graph(CHAIN), "left,right,n\nsoil,rain,0.5\ncrop,soil,0"
    assert parse_graph(text, columns={"from": "right", "to": "left", "weight": None}) == chain
    assert parse_graph(text, columns={"from": 1, "to": 0, "weight": None}) == chain
    assert parse_graph("left,right\nrain,soil\nsoil,crop", header=True) == chain
    assert parse_graph("cause,effect\na,b", header=False).edge_count == 2
    assert from_rows(["left", "right"], [["rain", "soil"], ["soil", "crop"]], Choices()).graph() == chain
    with pytest.raises(GraphError, match=r"no column “up”.*“left”"):
        parse_graph(text, columns={"from": "up", "to": "left"})
    source = Source("file", text)
    assert source.with_role("from", 1) == {"from": 1, "to": 0, "weight": 2}


def test_a_sheet_can_be_chosen():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["a", "b"])
    book.create_sheet("PC").append(["c", "d"])
    book.save(buffer)
    for sheet in ("PC", 1):
        assert parse_graph(buffer.getvalue(), sheet=sheet).nodes == ("c", "d")
    with pytest.raises(GraphError, match=r"no sheet “GES”.*“PC”"):
        parse_graph(buffer.getvalue(), sheet="GES")


def test_the_other_graph_tells_a_header_from_an_edge():
    text, names = "driver,outcome\nrain,soil\nsoil,crop", ["rain", "soil", "crop"]
    assert scan(text, known=names).nodes == names
    assert len(scan(text, known=[*names, "driver"]).nodes) == len(scan(text).nodes) == 5
    assert len(scan("X8,X9\nX1,X2\nX2,X3", known=["X1", "X2", "X3"]).edges) == 3
    assert len(scan("cause,effect\nrain,soil", known=["cause", "effect"]).edges) == 2


def test_the_command_line_takes_roles_and_evidence(tmp_path, capsys):
    true, estimate = tmp_path / "true.csv", tmp_path / "estimate.csv"
    true.write_text("driver,outcome\nrain,soil\nsoil,crop")
    estimate.write_text("later,earlier\nsoil,rain\ncrop,soil")
    flags = ["--estimate-columns", "from=1,to=0", "--estimate-header", "yes", "--json"]
    assert main(["compare", str(true), str(estimate), *flags]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["nodes"], result["shd"]) == (["rain", "soil", "crop"], 0)


def test_numbered_nodes_in_a_column_of_floats():
    frame = pd.DataFrame({"from": [1, 2, 4], "to": [2, 3, None]})  # The gap makes floats of the rest.
    assert as_graph(frame) == parse_graph("1 -> 2 -> 3; 4")
    assert "different nodes: 2.0 / 2." in " ".join(parse_graph(frame.to_csv(index=False)).notes)


@pytest.mark.parametrize("word", ["NA", "NaN", "None"])
def test_a_node_that_may_be_a_missing_value_is_pointed_out(word):
    assert f"“{word}” was read as a node" in parse_graph(f"from,to\na,b\nc,{word}").notes[0]
    assert not parse_graph(f"from,to\na,{word}\n{word},b").notes


def test_a_lone_header_cell_is_no_matrix():
    with pytest.raises(GraphError, match="not square"):
        parse_graph("a", format="matrix", header=True)

"""Text that is nearly a graph in some format is read rightly, doubted or refused, and real names stay."""

import random

import pytest

from sidviz import Graph, GraphError, format_graph, parse_graph


def chain(seed):
    """The names of three nodes in a row."""
    return random.Random(seed).sample(["a", "b", "X1", "X12", "rain", "soil", "crop_2", "Größe"], 3)


def doubts(text):
    return [note for note in parse_graph(text).notes if note.level == "doubtful"]


@pytest.mark.parametrize(
    "call",
    ["nx.Graph", "G = networkx.MultiGraph", "ig.Graph", "pd.DataFrame", "G.add_edges_from", "frozenset"],
)
@pytest.mark.parametrize("value", ["[('a','b')]", '[("a", "b"), ("b", "c")]', "[(0, 1)]", "{'a': ['b']}"])
def test_an_unknown_call_is_named_as_code(call, value):
    with pytest.raises(GraphError, match="code, which is never run"):
        parse_graph(f"{call}({value})")


@pytest.mark.parametrize(
    "row",
    [
        *("G.add_edge('{}', '{}')", 'dot.edge("{}", "{}")', "edge({},{}).", "c('{}','{}')", "[{}, {}]"),
        *("- ({}, {})", "['{}' '{}']", "<{},{}>", "P({1}|{0})", "Edges: [('{}', '{}')]", "f(x=[({}, {})])"),
    ],
)
def test_brackets_are_never_split_into_two_names(row):
    for seed in range(5):
        a, b, c = chain(seed)
        for text in (row.format(a, b), f"{row.format(a, b)}\n{row.format(b, c)}"):
            with pytest.raises(GraphError):
                parse_graph(text)


@pytest.mark.parametrize("text", ["f(x),g[y]", '"(0,1]","[1,2)"', '"a(","b)"', "from,to\n:(,:)", "<5,>5"])
def test_brackets_in_real_names_of_a_table(text):
    assert len(parse_graph(text).directed) == 1


def test_a_known_constructor_may_have_its_whole_path():
    assert parse_graph("pgmpy.base.DAG([('a', 'b')])") == parse_graph("a -> b")


@pytest.mark.parametrize("link", ["--x", "x--", "x--x", "x->", "<-x", "--?", "!->", "?->", "⊣", "↛", "➡"])
def test_half_an_arrow_is_no_part_of_a_name(link):
    for seed in range(5):
        a, b, c = chain(seed)
        for text in (f"{a} -> {b}\n{b} {link} {c}", f"{a} -> {b} {link} {c}"):
            beside = b if link.startswith("x") else c
            if link.count("x") == 1 and beside not in ("a", "b", "X1", "X12"):
                assert "end of an arrow" in doubts(text)[0]
                continue
            with pytest.raises(GraphError):
                parse_graph(text)


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("b --x", "b,x"),
        ("b --x -> c", "b,x,c"),
        ("b --x 0.5", "b,x"),
        ("b --x (t)", "b,x (t)"),
        ("b --x # c", "b,x"),
        ("b -- x ray", "b,x ray"),
        ("b--x ray", "b,x ray"),
        ("gene x->y", "gene x,y"),
        ("x-> ↑ pulse", "x,↑ pulse"),
    ],
)
def test_an_x_beside_an_arrow_may_be_a_name(text, nodes):
    assert list(parse_graph(text).nodes) == nodes.split(",")


@pytest.mark.parametrize(
    "joint", [" and ", " then ", " or ", ", and ", ", then ", " / ", ". ", "，", "\\n", " "]
)
def test_edges_that_run_into_each_other(joint):
    for seed in range(5):
        a, b, c = chain(seed)
        text = f"{a} -> {b.lower()}{joint}{b.lower()} -> {c}"
        if joint == " " and b not in ("a", "b", "X1", "X12"):
            assert "edge and start another" in doubts(text)[0]
            continue
        with pytest.raises(GraphError, match=r"edge and start another|between two edges"):
            parse_graph(text)


@pytest.mark.parametrize(
    "text",
    [
        "rain -> soil and rain -> crop",
        "a -> b and c",
        "a->b c->d",
        "rain -> soil or crop\nsoil -> crop",
        'from,to\nrain,"soil, crop"\nsoil,crop',
        "from,to\nrain,soil;crop\nsoil,crop",
    ],
)
def test_a_name_made_of_other_nodes_is_doubted(text):
    assert len(doubts(text)) == 1


@pytest.mark.parametrize("name", ["diet and exercise", "pass or fail", "and gate", "R and D", "age group"])
def test_real_names_with_a_joining_word(name):
    for text in (f"age -> {name} -> weight", f"{name} -> weight", f"from,to\nage,{name}"):
        graph = parse_graph(text)
        assert name in graph.nodes and not graph.notes
    assert parse_graph('a -> "b and b" -> c').notes == ()
    assert "Bora Bora" in parse_graph("a -> Bora Bora -> c").nodes


def two_edges(line, seed):
    a, b, c = chain(seed)
    return f"{line.format(a, b)}\n{line.format(b, c)}", parse_graph(f"{a} -> {b} -> {c}")


@pytest.mark.parametrize(
    "line",
    ["● {} -> {}", "► {} → {}", "{} -> {} 0.5 ± 0.1", "{} -> {} (0.5 +/- 0.1)", "{} -> {} with weight 2.5"],
)
def test_more_that_stands_around_an_edge(line):
    for seed in range(5):
        text, expected = two_edges(line, seed)
        assert parse_graph(text) == expected


@pytest.mark.parametrize(
    "line",
    [
        *("${} → {}$", "{} -> {} \\\\", "{} -> {}<br>", "{} -&gt; {}", "«{}» -> «{}»", "{} -> ['{}']"),
        *("{} -> {} -> ...", "{} -> {} -> []", "{} <- read.csv('{}.csv')"),
    ],
)
def test_markup_around_an_edge_is_refused(line):
    for seed in range(5):
        with pytest.raises(GraphError):
            parse_graph(two_edges(line, seed)[0])


@pytest.mark.parametrize(
    "starts",
    ["Edge |Edge ", "Adding edge |Adding edge ", "i. |ii. ", "(a) |(b) ", "1.|2.", "H1 |H2 ", "├─ |└─ "],
)
def test_what_starts_every_edge_is_doubted(starts):
    first, second = starts.split("|")
    assert "beginnings" in doubts(f"{first}rain -> soil\n{second}soil -> crop")[0]


@pytest.mark.parametrize(
    "text",
    ["$x$ -> $y$", "gene 1 -> gene 2\ngene 3 -> gene 2", "high pulse -> stroke\nprior stroke -> death"],
)
def test_names_that_only_begin_alike(text):
    assert not doubts(text)


@pytest.mark.parametrize("tail", ["?", "#why"])
def test_a_remark_without_a_space_is_noted(tail):
    assert f"“b{tail}”" in parse_graph(f"a -> b{tail}\nb -> c").notes[0]


@pytest.mark.parametrize(
    "line", ["'{}','{}'", "'{}' '{}'", "“{}”;“{}”", "‘{}’, ‘{}’, 0.5", "- {}, {}", "* {},{}", "1. {}, {}"]
)
def test_quotes_and_bullets_in_a_table(line):
    for seed in range(5):
        text, expected = two_edges(line, seed)
        assert parse_graph(text) == expected


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("'heavy rain' 'soil, wet'", ("heavy rain", "soil, wet")),
        ("'a','b'\n0,1\n0,0", ("a", "b")),
        ("'a',a\n'b',a", ("'a'", "a", "'b'")),
        ("'-a,'-b\n'-b,'=c", ("-a", "-b", "=c")),
        ("5' end,3' end", ("5' end", "3' end")),
        ("1. age,2. pay\n2. pay,3. rent", ("1. age", "2. pay", "3. rent")),
    ],
)
def test_what_quotes_and_numbers_belong_to_in_a_table(text, nodes):
    assert parse_graph(text).nodes == nodes


@pytest.mark.parametrize("length", [1, 100])
def test_two_tables_joined_end_to_end(length):
    table = "from,to\n" + "".join(f"a{k},b\n" for k in range(length))
    with pytest.raises(GraphError, match="comes again"):
        parse_graph(table + table)
    assert ("source", "target") in parse_graph("from,to\nsource,target\na,b").directed


def test_rows_that_may_be_other_notation():
    assert parse_graph("a - b\nb - c") == parse_graph("a -- b -- c")
    assert doubts("a\nb|a\nc|b")
    for text in ("a: b, c", "c | a, b", "a,b # first\nb,c"):
        assert any("one name" in note for note in parse_graph(text).notes)


def test_a_header_in_a_comment_is_pointed_out():
    assert "remove its #" in doubts("# to from\nb a\nc b")[0]
    assert "remove its #" in parse_graph("# a,b,c\n0,1,0\n0,0,1\n0,0,0").notes[0]
    for text in ("# from to\na b\nb c", "# my edges\na b\nb c", "# truth\n0,1,0\n0,0,1\n0,0,0"):
        assert not any("comment" in note for note in parse_graph(text).notes)


@pytest.mark.parametrize("line", ["{}-{}", "{}:{}", '"{},{}"', "\"('{}', '{}')\""])
def test_edges_that_pass_for_nodes_are_doubted(line):
    for seed in range(5):
        assert "No edge was found" in doubts(two_edges(line, seed)[0])[-1]


def test_a_graph_without_edges():
    for text in ("a\nb", "IL-6\nIL-8", '"heavy rain"\nsoil', "from,to\nx-ray,\nb,"):
        assert not doubts(text)
    with pytest.raises(GraphError, match="no rows"):
        parse_graph("Empty DataFrame\nColumns: [from, to]\nIndex: []")


@pytest.mark.parametrize("name", ["Q('heavy rain')", "x<i>"])
def test_a_name_may_look_like_a_call_or_a_tag(name):
    assert parse_graph(f"a -> {name}").nodes == ("a", name)


@pytest.mark.parametrize(
    "text",
    [
        "a -> b\u200b\nb -> c",
        "a,\u200bb\nb,c",
        'graph TD\nA[<b>a</b>] --> B["`**b**`"] --> c',
    ],
)
def test_what_is_not_seen_in_a_name_is_not_read(text):
    assert parse_graph(text) == parse_graph("a -> b -> c")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a -> b\nb -> None", "If it means none"),
        ("from,to\na,\"['b', 'c']\"", "lists"),
        ("from,to\na,b\nb,c\nTotal,2", "a sum"),
        ("Permission denied", "read as the edge"),
    ],
)
def test_what_may_be_no_edge_is_noted(text, words):
    assert words in " ".join(parse_graph(text).notes)


def test_a_list_of_edges_that_is_cut_short():
    with pytest.raises(GraphError, match="no arrow"):
        parse_graph("a -> b\nb -> c\netc.")


@pytest.mark.parametrize("name", ["imports + exports", "ln(CRP + 1)", "top 1 %"])
@pytest.mark.parametrize(
    "layout", ["{0},gdp\ngdp,tax", "from;to\n{0};gdp\ngdp;tax", "{0},gdp,0.5\ngdp,tax,1"]
)
def test_a_name_in_a_table_is_no_line_of_sif(name, layout):
    assert parse_graph(layout.format(name)).directed == ((name, "gdp"), ("gdp", "tax"))


def test_a_model_string_may_start_with_two_brackets():
    assert parse_graph("[(S)-ketamine][mood|(S)-ketamine]").directed == (("(S)-ketamine", "mood"),)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("gene x-> b", "gene x"),
        ("group o->risk", "group o"),
        ("dose --x ray", "x ray"),
        ("x -> so so -> z", "so so"),
        ("in -> b; and gate -> out", "and gate"),
        ("age -> age + sex", "age + sex"),
        ("[Ca2+] -> [cAMP]", "[cAMP]"),
        ("price -> price[EUR]", "price[EUR]"),
        ("Q1: mood -> sleep", "Q1: mood"),
        ("smoking -> FEV1 % pred", "FEV1 % pred"),
        ("@mentions -> sales", "@mentions"),
    ],
)
def test_what_may_well_be_a_name_is_kept_and_doubted(text, name):
    assert name in parse_graph(text).nodes
    (doubt,) = doubts(text)
    assert name in doubt
    assert not doubts(text.replace(name, f'"{name}"').replace("o->", " ->"))


@pytest.mark.parametrize("name", ["age**2", "|error|", "Q1: mood", "FEV1 % pred", "and gate"])
def test_what_both_starts_and_ends_an_edge_is_a_name(name):
    graph = parse_graph(f"stress -> {name}; {name} -> sleep")
    assert graph.nodes == ("stress", name, "sleep") and not graph.notes


@pytest.mark.parametrize("line", ["Edge 1: {} -> {}", "{} -> {}: strong", "{} -> {} % known"])
def test_a_remark_on_another_node_is_refused(line):
    for seed in range(5):
        with pytest.raises(GraphError, match="more than a name"):
            parse_graph(two_edges(line, seed)[0])


@pytest.mark.parametrize(
    "name", ["sex (1=male)", "GDP lag 1", "GDP (lag 1)", "top 10%", "HIV +", "PC ae C34:2"]
)
def test_an_ending_that_no_other_edge_has_belongs_to_the_name(name):
    text = f"stress -> sleep\nstress -> {name}"
    assert name in parse_graph(text).nodes and not doubts(text)
    assert name in doubts(f"stress -> {name}")[0]


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("traffic -> PM 2.5\nindustry -> PM 2.5", "traffic,PM 2.5,industry"),
        ("pump -> pump 1\npump -> pump 2", "pump,pump 1,pump 2"),
        ("Y <- Y(0)\nY <- Y(1)", "Y,Y(0),Y(1)"),
        ("rain -> soil (strong)\nsoil -> crop (weak)", "rain,soil (strong),soil,crop (weak)"),
    ],
)
def test_endings_on_every_edge_that_are_kept_are_doubted(text, nodes):
    assert list(parse_graph(text).nodes) == nodes.split(",")
    assert "endings" in doubts(text)[0]


@pytest.mark.parametrize("tail", ["80%", "(lag 1)", "2.5"])
def test_an_ending_is_cut_where_the_text_shows_it(tail):
    assert parse_graph(f"a -> b {tail}").nodes == ("a", "b")
    for last in ("crop", f"crop {tail}"):
        assert parse_graph(f"rain -> soil {tail}\nsoil -> {last}").nodes == ("rain", "soil", "crop")


@pytest.mark.parametrize(
    "edges",
    [
        [("baseline BP", "BP"), ("baseline age", "BP")],
        [("log income", "income"), ("log price", "demand")],
        [("1. age", "2. pay"), ("2. pay", "3. rent")],
        [("1 year lag", "y"), ("2 year lag", "y")],
        [("tax", "Total"), ("Total", "5")],
    ],
)
@pytest.mark.parametrize("line", ["{} -> {}", "{}\t->\t{}"])
def test_a_beginning_that_the_graph_needs_belongs_to_the_name(edges, line):
    text = "\n".join(line.format(*edge) for edge in edges)
    assert set(parse_graph(text).directed) == set(edges) and not doubts(text)


@pytest.mark.parametrize("format", ["arrows", "matrix", "edge-list", "dot", "dagitty", "tetrad", "graphml"])
def test_our_own_files_give_no_warning(format):
    graph = Graph(directed=[("diet", "diet and exercise"), ("exercise", "diet and exercise")])
    assert not doubts(format_graph(graph, format))


@pytest.mark.parametrize("text", ["DAG: rain -> soil", "True graph: rain -> soil", "1->2 2->3"])
def test_what_is_no_name_among_words_either(text):
    with pytest.raises(GraphError, match="seems to"):
        parse_graph(text)


@pytest.mark.parametrize(
    ("text", "is_doubted"),
    [
        ("rain->soil rain->crop", True),
        ("smoking -> passive smoking -> cancer", False),
        ("a,b;b,c", True),
        ("a; b; c", False),
    ],
)
def test_edges_that_were_not_told_apart_are_doubted(text, is_doubted):
    assert bool(doubts(text)) == is_doubted

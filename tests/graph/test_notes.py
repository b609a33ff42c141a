import pickle

import pytest

import sidviz
from sidviz import as_graph, compare, parse_graph
from sidviz.graph.matching.nodes import match_nodes
from tests.helpers import RTL_NAMES, bare_rtl

TRUE = sidviz.parse_graph("rain -> wet -> slip")


@pytest.mark.parametrize(
    ("text", "options", "match", "expected"),
    [
        ("0,0,1\n0,0,0\n0,0,0", {}, "position", "row rain, column slip is rain → slip."),
        ("dag { RAIN [selected]\n RAIN -> wet -> slip }", {}, "name", "like any other: rain."),
        (
            "a <-> wet; wet -> slip",
            {"other_edges": "drop"},
            {"a": "rain"},
            "1 bidirected edge (rain <-> wet).",
        ),
        ("from,to\nwet,slip\nRain", {}, "name", "read as nodes: rain."),
    ],
)
def test_notes_use_the_matched_names(text, options, match, expected):
    estimate = pickle.loads(pickle.dumps(sidviz.parse_graph(text, **options)))
    assert not any(expected in note for note in estimate.notes)
    notes = match_nodes(TRUE, estimate, match).all_notes
    assert any(note.startswith("Estimate: ") and note.endswith(expected) for note in notes)
    assert " = rain" in notes[-1]


def test_matched_names_keep_their_direction():
    true = sidviz.Graph(RTL_NAMES[:2])
    notes = match_nodes(true, sidviz.parse_graph("0,1\n0,0"), "position").all_notes
    assert RTL_NAMES[1] in notes[0] and not bare_rtl(" ".join(notes))


def test_a_note_is_a_string_with_a_kind_a_level_and_a_remedy():
    text = ",a,b\na,0,1\nb,0,0"
    (note,) = parse_graph(text).notes
    assert isinstance(note, str) and (note.kind, note.level) == ("direction", "assumed")
    assert parse_graph(text, **note.remedy).directed == (("b", "a"),)
    (kept,) = pickle.loads(pickle.dumps(compare(parse_graph("a -> b"), parse_graph(text)))).notes
    assert (kept, kept.kind, kept.side, kept.remedy) == (
        f"Estimate: {note}",
        "direction",
        "estimate",
        note.remedy,
    )


def test_the_remedy_of_a_doubt_settles_it():
    matrix = [[0, 0.9], [0.01, 0]]
    (note,) = as_graph(matrix).notes
    assert note.level == "doubtful"
    mended = as_graph(matrix, **note.remedy)
    assert mended.directed == (("0", "1"),) and {note.level for note in mended.notes} == {"assumed"}

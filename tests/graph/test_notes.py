import pickle

import pytest

import sidviz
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

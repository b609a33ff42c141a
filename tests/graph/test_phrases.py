from sidviz.graph.phrases import isolated, joined, listing, shown
from tests.helpers import ODD_NAMES, RTL_NAMES, bare_rtl


def test_only_right_to_left_names_are_isolated_and_only_once():
    assert [isolated(name) for name in ODD_NAMES] == ODD_NAMES
    path = joined("→", RTL_NAMES)
    assert bare_rtl(" → ".join(RTL_NAMES)) and not bare_rtl(path)
    assert isolated(path) == listing([path]) == path
    assert not bare_rtl(listing(RTL_NAMES, 3) + shown(RTL_NAMES[0] * 30))


def test_a_name_cannot_end_its_own_isolate():
    assert isolated("a\u2069\u202eb") == "\u2068a\u202eb\u2069"

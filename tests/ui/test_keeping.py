from types import SimpleNamespace

from sidviz.ui.studies import keeping


def test_studies_go_when_their_time_or_the_memory_runs_out(monkeypatch):
    now, room = [0.0], keeping.Cloakroom()
    monkeypatch.setattr(keeping, "time", SimpleNamespace(monotonic=lambda: now[0]))
    desks = {name: SimpleNamespace(size=keeping.MOST_BYTES // 2) for name in "abc"}
    for name in "abac":
        room.keep(name, desks[name])
    assert [room.fetch(name) for name in ("a", "b", "c", "")] == [desks["a"], None, desks["c"], None]
    now[0] = 3600 * keeping.HOURS + 1
    assert room.fetch("a") is None

import pytest

from tests.tools import require_tool


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip.Exception), ("true", pytest.fail.Exception)])
def test_a_tool_that_cannot_do_a_trivial_job_counts_as_missing(ci, outcome, tmp_path, monkeypatch):
    (tmp_path / "lualatex").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "lualatex").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("CI", ci)
    with pytest.raises(outcome, match="trivial job"):
        require_tool("lualatex")

"""The command never destroys a graph, and writes a file whole or not at all."""

import codecs
import csv
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from sidviz.cli import main
from tests.helpers import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux devices and file names")

EXPERIMENT = "experiment scaling --nodes 5 --runs 2 --jobs 1"
HEADER = '"estimate","kind","sid_lower","sid_upper","exact","shd","dne","extensions","notes","error"\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("t.csv", "a.csv", "b.csv"):
        Path(name).write_text("from,to\nx,y\ny,z\n")
    Path("pag").write_text("x o-> y")
    Path("saved.json").write_bytes((ROOT / "tests/ui/frozen/workspace-v1.json").read_bytes())
    Path("bom.json").write_bytes(codecs.BOM_UTF8 + Path("saved.json").read_bytes())
    Path("lone").write_text("x\ny\n")
    Path("old").write_text(HEADER)
    Path("soft").symlink_to("lone")
    Path("dangling").symlink_to("new")
    Path("hard").hardlink_to("lone")


def contents():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def command(line, before="", **options):
    script = f"import sys; from sidviz.cli import main; {before}sys.exit(main())"
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": ""}
    return subprocess.run(
        [sys.executable, "-B", "-c", script, *line.split()],
        text=True,
        env=environment,
        timeout=120,
        **options,
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("compare t.csv --csv a.csv b.csv", "a.csv, which holds a graph"),
        ("compare --csv t.csv a.csv b.csv", "t.csv, which holds a graph"),
        ("compare t.csv --report a.csv b.csv", "a.csv, which holds a graph"),
        ("compare t.csv --csv pag b.csv", "holds a graph"),
        ("compare t.csv b.csv --report saved.json", "holds a graph"),
        ("compare t.csv b.csv --report bom.json", "holds a graph"),
        (f"{EXPERIMENT} --csv a.csv", "holds a graph"),
        *((f"compare t.csv lone --csv {name}", "input lone") for name in ("lone", "./lone", "soft", "hard")),
        ("compare soft a.csv --report lone", "input soft"),
        ("compare t.csv a.csv old --csv old", "input old"),
        ("compare t.csv b.csv --csv missing/../a.csv", "No such file"),
        ("compare t.csv a.csv --csv new --report ./new", "the file of --csv"),
        ("compare t.csv a.csv --csv new --report dangling", "the file of --csv"),
        ("compare t.csv a.csv --csv soft --report hard", "the file of --csv"),
        ("compare t.csv a.csv --csv new --report .", "Is a directory"),
        ("compare t.csv a.csv --json --report missing/new", "No such file"),
    ],
)
def test_a_slip_is_refused_before_any_work(line, message, capsys):
    before = contents()
    assert main(line.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), contents()) == ("", 1, before) and message in err


def test_own_output_and_other_text_are_rewritten():
    lines = ["compare t.csv a.csv --csv", "compare t.csv a.csv --report", f"{EXPERIMENT} --csv"]
    lines += ["experiment methods --methods RAND --runs 1 --jobs 1 --csv"]
    lines += ["experiment sid-vs-shd --nodes 5 --runs 1 --jobs 1 --csv"]
    Path("old").write_text(HEADER + '"a.csv","DAG",0,0,True,0,0,1,"a → b",""\n')  # As release 0.1 wrote it.
    for name in ("old", "lone"):
        for line in lines + lines[:1]:
            Path("before").write_bytes(Path(name).read_bytes())
            assert main([*line.split(), name]) == 0
            assert Path(name).read_bytes() != Path("before").read_bytes()


def test_pandas_reads_the_results():
    Path('é, "b"').write_text("y -> x\nz")
    assert main(["compare", "t.csv", "a.csv", 'é, "b"', "--csv", "new"]) == 0
    frame = pd.read_csv("new")
    assert (list(frame.estimate), list(frame.shd)) == (["a.csv", 'é, "b"'], [0, 2])


def test_links_and_permissions_are_kept():
    Path("lone").chmod(0o640)
    assert main(["compare", "t.csv", "a.csv", "--csv", "soft", "--report", "dangling"]) == 0
    assert Path("soft").is_symlink() and Path("lone").read_text().startswith(HEADER)
    assert Path("lone").stat().st_mode & 0o777 == 0o640
    assert Path("dangling").is_symlink() and Path("new").stat().st_mode == Path("a.csv").stat().st_mode


def test_devices_pipes_and_descriptors():
    assert main(["compare", "t.csv", "a.csv", "--csv", "/dev/null", "--report", "/dev/null"]) == 0
    os.mkfifo("fifo")
    with open(os.open("fifo", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        assert main(["compare", "t.csv", "a.csv", "--csv", "fifo"]) == 0
        assert reader.read().startswith(HEADER) and Path("fifo").is_fifo()
    with open("new", "w+") as file:
        assert main(["compare", "t.csv", "a.csv", "--csv", f"/dev/fd/{file.fileno()}"]) == 0
        assert file.read().startswith(HEADER)
    with open("log", "w") as file:
        assert command("compare t.csv a.csv --csv /dev/stdout", stdout=file).returncode == 0
    assert Path("log").read_text().startswith(HEADER) and "SHD" in Path("log").read_text()


@pytest.mark.parametrize("line", ["compare t.csv a.csv --report old", f"{EXPERIMENT} --csv old"])
def test_a_full_disk_leaves_the_old_file(line):
    before = contents()
    limit = "import joblib, resource; resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50)); "
    result = command(line, limit)
    assert (result.returncode, result.stderr) == (2, "sidviz: Cannot write old: File too large.\n")
    assert contents() == before


@pytest.mark.parametrize("flag", ["--csv", "--report"])
def test_a_name_that_is_not_utf8_leaves_the_old_file(flag, capsys):
    name = os.fsdecode(b"caf\xe9")
    Path(name).write_text("x -> y")
    before = contents()
    assert main(["compare", "t.csv", name, flag, "old"]) == 2
    err = capsys.readouterr().err
    assert contents() == before and err.count("\n") == 1 and "not UTF-8" in err


def test_an_experiment_stopped_at_once_leaves_the_old_file(monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("sidviz.simulate.runner.execute", interrupt)
    assert main([*EXPERIMENT.split(), "--csv", "old"]) == 130
    assert Path("old").read_text() == HEADER


def test_a_closed_pipe_skips_no_file():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe:
        result = command("compare t.csv a.csv b.csv --json --report report", stdout=pipe)
        assert (result.returncode, result.stderr) == (0, "") and "b.csv" in Path("report").read_text()
        assert command("compare t.csv missing b.csv --csv new", stdout=pipe, stderr=pipe).returncode == 2
    assert [row[0] for row in csv.reader(Path("new").read_text().splitlines())][1:] == ["missing", "b.csv"]


@pytest.mark.parametrize("line", ["compare t.csv a.csv --json --report report", "--help"])
def test_a_full_standard_output_is_one_message(line):
    with open("/dev/full", "w") as full:
        result = command(line, stdout=full)
    assert result.stderr == "sidviz: Cannot write to standard output: No space left on device.\n"
    assert result.returncode == 2 and Path("report").exists() == ("--report" in line)


def test_redirected_output_is_utf_8_whatever_the_code_page():
    Path("named").write_text("Größe -> 日本", encoding="utf-8")
    command = [Path(sys.executable).with_name("sidviz"), "compare", "named", "named", "--hidden", "x"]
    env = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert "“x”" in subprocess.run(command, env=env, capture_output=True).stderr.decode()

"""Patterns, tables and zips."""

import io
import shutil
import subprocess
import tarfile
import unicodedata
import zipfile

import pytest

from sidviz import GraphError, compare_runs
from sidviz.studies.finding import folders
from sidviz.studies.finding.folders import Uploads
from sidviz.studies.finding.listing import in_folder, of_patterns
from sidviz.studies.runs import Options
from sidviz.studies.scoring import Scoring


def among(true, estimate, names):
    return of_patterns(Uploads(dict.fromkeys(names, b"a -> b")), true, estimate).located


def test_numbers_sort_as_numbers_unless_they_would_change():
    assert [each.labels for each in among("t", "e-{n}-{id}", ["t", "e-10-007", "e-9-010"])] == [
        {"n": 9, "id": "010"},
        {"n": 10, "id": "007"},
    ]


def test_listed_values_and_alternatives():
    names = ["t/01.txt", "a_b_1.csv", "a_b_1.png", "x/1/e.npy"]
    found = among("t/{k}.*", "{m=a_b,c}_{k}.{csv,npy} | {m=x}/{k}/e.npy", names)
    assert [run[:3] for run in found] == [
        ("t/01.txt", "a_b_1.csv", {"m": "a_b", "k": 1}),
        ("t/01.txt", "x/1/e.npy", {"m": "x", "k": 1}),
    ]


@pytest.mark.parametrize(
    ("true", "estimate", "words"),
    [
        ("true/{g}.txt", "outs/{g}.csv", "nearest file is out/a-b-c.csv"),
        ("truth/{g}.txt", "out/{g}-b-c.csv", "as in truth/a.txt. The nearest file is true/a.txt"),
        ("true/{g}.txt", "out/{g}-{m}.csv", "splits out/a-b-c.csv in two ways"),
        ("true/{x}.txt", "out/{g}.csv", "which the estimates' pattern lacks"),
        ("true/a.txt", "out/{g.csv", "no pattern"),
    ],
)
def test_a_pattern_that_fails_says_why(true, estimate, words):
    with pytest.raises(GraphError, match=words):
        among(true, estimate, ["true/a.txt", "out/a-b-c.csv"])


def test_a_wildcard_must_leave_one_truth():
    folder = Uploads({"t/1.txt": b"a -> b", "t/2.txt": b"b -> a", "e.txt": b"a -> b"})
    with pytest.raises(GraphError, match="matches 2 graphs"):
        of_patterns(folder, "t/*.txt", "e.txt")


STUDY = {"s/true.txt": "a -> b -> c", "s/out/Größe.txt": "a -> b; c", "s/out/pc.txt": "a -- b -- c"}


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def scores(tmp_path, data, name="s.zip"):
    (tmp_path / name).write_bytes(data)
    table = compare_runs(tmp_path / name).table
    return dict(zip(table.method, table.shd))


@pytest.mark.parametrize(
    "files",
    [
        {unicodedata.normalize("NFD", name): text for name, text in STUDY.items()}
        | {"s/": "", "s/.DS_Store": "\0", "__MACOSX/s/._true.txt": "\0", "__MACOSX/s/out/._pc.txt": "\0"},
        {name.replace("/", "\\"): text for name, text in STUDY.items()} | {"s\\out\\": ""},
        {f"./{name}": text for name, text in STUDY.items()},
    ],
    ids=["Finder", "PowerShell", "dots"],
)
def test_zips_as_systems_write_them(tmp_path, files):
    assert scores(tmp_path, zipped(files)) == {"Größe": 1, "pc": 2}
    assert sorted(Uploads.of([("s.zip", zipped(files))]).below("")) == [
        "out/Größe.txt",
        "out/pc.txt",
        "true.txt",
    ]


@pytest.fixture
def info_zip(tmp_path):
    if not shutil.which("zip"):
        pytest.skip("Info-ZIP is not installed")
    for name, text in STUDY.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    return lambda *flags: subprocess.check_output(
        ["zip", "-qr", *flags, "-", "s"], cwd=tmp_path, env={"PATH": "/usr/bin", "LC_ALL": "C"}
    )


def test_info_zip_with_and_without_a_password(tmp_path, info_zip):
    assert scores(tmp_path, info_zip()) == {"Größe": 1, "pc": 2}
    with pytest.raises(GraphError, match="locked with a password"):
        scores(tmp_path, info_zip("-P", "secret"))


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_LZMA])
def test_no_damaged_byte_gives_a_traceback_or_another_study(method):
    def read(data):
        return {
            run.estimate.name: run.estimate.data() for run in in_folder(Uploads.of([("s.zip", data)])).runs()
        }

    expected, refusals = read(data := zipped(STUDY, method)), 0
    for place in range(len(data)):
        for flip in (0x01, 0xFF):
            try:
                assert read(data[:place] + bytes([data[place] ^ flip]) + data[place + 1 :]) == expected
            except GraphError as error:
                assert str(error).startswith(("s.zip is ", "These are 3 files")), error
                refusals += 1
    assert refusals > len(data) / 2


def test_other_archives_are_refused_by_what_they_are(tmp_path):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("true.txt"))
    for name, data, words in (
        ("s.tar.gz", buffer.getvalue(), "is a tar.gz"),
        ("s.zip", buffer.getvalue(), "is a tar.gz"),
        ("s.zip", zipped(STUDY)[:-9], "is damaged"),
        ("s.zip", zipped({"inner.zip": zipped(STUDY)}), "archive inside another.*inner.zip"),
    ):
        with pytest.raises(GraphError, match=words):
            scores(tmp_path, data, name)
        with pytest.raises(GraphError, match=words):
            in_folder(Uploads.of([(name, data)]))


def test_an_upload_that_is_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(folders, "MAX_UNPACKED", 4000)
    with pytest.raises(GraphError, match="The app takes"):
        Uploads.of([("s.zip", zipped({"a": "0" * 5000, "b": "1"}))])


def test_an_uploaded_table_cannot_name_a_file_on_the_server(tmp_path):
    (path := tmp_path / "graph.txt").write_text("a -> b")
    files = {"t.txt": b"a -> b", "runs.csv": f"true,estimate\nt.txt,{path}\n./t.txt,x/../t.txt".encode()}
    results = Scoring(in_folder(Uploads(files)).runs(), Options()).run()
    assert results.errors.tolist() == [f"There is no file {path}.", None]

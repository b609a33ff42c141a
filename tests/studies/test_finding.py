"""From the names of files to runs."""

import io
import zipfile

import pytest

from sidviz import GraphError
from sidviz.formats.reading import Reading
from sidviz.studies import patterns, uploads
from sidviz.studies.proposing import propose
from sidviz.studies.runs import Options
from sidviz.studies.scoring import Scoring


@pytest.mark.parametrize(
    ("true", "estimate"),
    [
        ("truth/{network}.txt", "out/{network}-{n}-{seed}-{method}.csv"),
        ("true.csv", "{method}_seed{seed}.csv"),
        ("{network}/ground_truth.npy", "{network}/{method}/run{seed}.npy"),
        ("graphs/{network}.bif", "results/{method}/{network}_n{n}_{seed}.txt"),
        ("seed{seed}/W_true.csv", "seed{seed}/W_{method}.csv"),
    ],
)
def test_proposed_patterns_pair_every_estimate_with_its_truth(true, estimate):
    settings = [
        {"network": network, "n": n, "seed": seed, "method": method}
        for network in ("asia", "alarm")
        for n in (100, 1000)
        for seed in (1, 2, 10)
        for method in ("pc", "notears-mlp")
    ]
    expected = {(true.format(**each), estimate.format(**each), each["method"]) for each in settings}
    names = {"README.md", *(name for each in expected for name in each[:2])}
    found = patterns.among(*propose(names), names)
    assert {(each.true, each.estimate, each.labels["method"]) for each in found} == expected


def test_numbers_sort_as_numbers_unless_they_would_change():
    names = ["t", "e-10-007", "e-9-010"]
    assert [each.labels for each in patterns.among("t", "e-{n}-{id}", names)] == [
        {"n": 9, "id": "010"},
        {"n": 10, "id": "007"},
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
        patterns.among(true, estimate, ["true/a.txt", "out/a-b-c.csv"])


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return [("study.zip", buffer.getvalue())]


def test_a_zip_loses_its_top_folder_and_its_litter():
    files = {"s/true.txt": "a", "s/out/pc.txt": "b", "s/.DS_Store": "", "__MACOSX/s/._true.txt": ""}
    assert uploads.unpacked(zipped(files)) == {"true.txt": b"a", "out/pc.txt": b"b"}


def test_a_zip_that_is_too_large_or_broken_is_refused(monkeypatch):
    ((name, data),) = zipped({"a": "0" * 5000, "b": "1"})
    with pytest.raises(GraphError, match="cannot be unpacked"):
        uploads.unpacked([(name, data[:-9])])
    monkeypatch.setattr(uploads, "MAX_UNPACKED", 4000)
    with pytest.raises(GraphError, match="The app takes"):
        uploads.unpacked([(name, data)])


def test_an_uploaded_table_cannot_name_a_file_on_the_server(tmp_path):
    (path := tmp_path / "graph.txt").write_text("a -> b")
    files = {"t.txt": b"a -> b", "runs.csv": f"true,estimate\nt.txt,{path}\nt.txt,t.txt".encode()}
    located = patterns.from_table(files[uploads.table_among(files)], "", files.__contains__)
    results = Scoring(uploads.runs_in(files, located, Reading(), Reading()), Options()).run()
    assert results.errors.tolist() == [f"There is no file {path}.", None]

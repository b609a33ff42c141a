import pytest

from sidviz.cli import main


@pytest.fixture
def run(files, tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder with the module's ``files``. Gives its status, output and errors."""
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())

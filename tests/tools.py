"""Programs outside Python that judge what sidviz writes."""

import os
import shutil
import subprocess
import tempfile
from functools import cache

import pytest

_PAGE = r"\documentclass{article}\usepackage{tikz}%s\begin{document}x\end{document}"
_WITH_A_FONT = _PAGE % r"\usepackage{fontspec}\setmainfont{DejaVu Sans}"
_TRIVIAL_JOBS = {"pdflatex": _PAGE % "", "xelatex": _WITH_A_FONT, "lualatex": _WITH_A_FONT}


def require_tool(name):
    """The path of a program. Without it the test skips, or fails if CI is set, since CI installs them all."""
    path = shutil.which(name)
    if path is None or not _works(path, _TRIVIAL_JOBS.get(name)):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"{name} is not installed, or cannot do a trivial job")
    return path


@cache
def _works(path, job):
    """Debian's texlive-latex-base has a lualatex that cannot load fonts, for one."""
    if job is None:
        return True
    with tempfile.TemporaryDirectory() as folder:
        line = [path, "-interaction=nonstopmode", "-halt-on-error", job]
        return not subprocess.run(line, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL).returncode

"""Programs outside Python that judge what sidviz writes."""

import os
import shutil

import pytest


def require_tool(name):
    """The path of a program. Without it the test skips, or fails if CI is set, since CI installs them all."""
    path = shutil.which(name)
    if path is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"{name} is not installed")
    return path

"""A part of a section, which can be refused without taking the others away."""

from collections.abc import Iterator
from contextlib import contextmanager

from streamlit.delta_generator import DeltaGenerator

from sidviz.graph import GraphError
from sidviz.ui.common.widgets import say


@contextmanager
def part(place: DeltaGenerator, heading: str = "") -> Iterator[None]:
    with place:
        if heading:
            say(heading, "strong")
        try:
            yield
        except GraphError as error:
            say(str(error), "warning")

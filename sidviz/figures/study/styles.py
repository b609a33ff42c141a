"""How each method looks: a colour from Okabe and Ito's set, and a mark and a dash that survive greyscale."""

from typing import NamedTuple

from sidviz.figures.palette import PAPER

Points = list[tuple[float, float]]

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8792a2")
_MARKS = (  # Paths around the origin, about 10 across.
    "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0",
    "M-4 -4h8v8h-8z",
    "M0 -5.5L5.2 4H-5.2z",
    "M0 -5.7L5.7 0L0 5.7L-5.7 0z",
    "M0 5.5L5.2 -4H-5.2z",
    "M-1.9 -5.3h3.8v3.4h3.4v3.8h-3.4v3.4h-3.8v-3.4h-3.4v-3.8h3.4z",
    "M5.5 0L-4 5.2V-5.2z",
    "M-5.5 0L4 5.2V-5.2z",
)
_DASHES = ("none", "7 3", "2 3", "9 3 2 3", "4 4")


class Style(NamedTuple):
    colour: str
    path: str
    dashes: str

    @classmethod
    def at(cls, place: int) -> "Style":
        """The style of the method in this place. Hundreds of methods get no two alike."""
        return cls(*(each[place % len(each)] for each in (_COLOURS, _MARKS, _DASHES)))

    def mark(self, x: float, y: float, *, is_hollow: bool = False) -> str:
        fill = f'class="paper" fill="{PAPER}"' if is_hollow else f'fill="{self.colour}"'
        where = f'transform="translate({x:.1f} {y:.1f})"'
        return f'<path d="{self.path}" {where} {fill} stroke="{self.colour}" stroke-width="1.5"/>'

    def line(self, points: Points, width: float = 2) -> str:
        stroke = f'stroke="{self.colour}" stroke-width="{width}" stroke-dasharray="{self.dashes}"'
        return f'<polyline points="{_coordinates(points)}" fill="none" {stroke}/>'

    def fill(self, opacity: float) -> str:
        return f'fill="{self.colour}" fill-opacity="{opacity}"'

    def band(self, lower: Points, upper: Points) -> str:
        return f'<polygon points="{_coordinates(lower + upper[::-1])}" {self.fill(0.17)}/>'

    def swatch(self, has_line: bool) -> str:
        """A sample for the legend, within 30 by 16 units."""
        return self.line([(0, 8), (30, 8)]) * has_line + self.mark(15, 8)


def _coordinates(points: Points) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)

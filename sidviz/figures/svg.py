"""Stand-alone SVG: a picture with its title, captions and legend.

Colours are plain attributes, for a white page. The classes ``ink``, ``edge`` and ``paper`` let a web
page follow its own theme.
"""

import re
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from sidviz.figures.palette import INK, PAPER

Legend = list[tuple[str, str]]
"""Each entry is a swatch, as SVG within 30 by 16 units, and its meaning."""

SMALL_UP_TO = 16
"""Nodes. A small drawing is readable as a whole, and what recedes in it does so gently."""

_MIN_WIDTH = 380
_PAGE_WIDTH, _PAGE_HEIGHT = 860, 900
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Picture(NamedTuple):
    """SVG elements with their size and legend, not yet a file."""

    body: str
    width: float
    height: float
    legend: Legend

    def at(self, x: float, y: float, scale: float) -> str:
        return f'<g transform="translate({x:.1f} {y:.1f}) scale({scale:.5g})">{self.body}</g>'


def enlargement(width: float, height: float) -> float:
    """The factor by which a picture is too large for a page, and at least 1."""
    return max(1, width / _PAGE_WIDTH, height / _PAGE_HEIGHT)


def document(picture: Picture, title: str = "", captions: Sequence[str] = ()) -> str:
    """A whole SVG file of a picture, with its title and legend.

    The words are laid out on a page, and the body is fitted into that. The whole has the body's scale.
    """
    scale, legend = enlargement(picture.width, picture.height), picture.legend
    width, height = picture.width / scale, picture.height / scale
    total = max(width, _MIN_WIDTH, 9 * len(title), *(7.5 * len(caption) for caption in captions))
    top = 34 if title else 4
    parts = [text(total / 2, 18, title, 16, weight=600)] if title else []
    for caption in filter(None, captions):
        parts.append(text(total / 2, top + 5, caption, 13))
        top += 19
    parts.append(picture.at((total - width) / 2, top, 1 / scale))
    x, y = 8.0, top + height + 8
    for swatch, meaning in legend:
        length = 50 + 6.9 * len(meaning)
        x, y = (8, y + 22) if x + length > total and x > 8 else (x, y)
        parts.append(moved(x, y, swatch + text(35, 8, meaning, 13, "start")))
        x += length
    y += 24 if legend else 0
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" '
        f'width="{total * scale:.0f}" height="{y * scale:.0f}" '
        f'viewBox="0 0 {total:.0f} {y:.0f}" font-family="Helvetica, Arial, sans-serif">'
        f'<title>{escaped(title)}</title><rect class="paper" width="100%" height="100%" fill="{PAPER}"/>'
        f"{''.join(parts)}</svg>"
    )


def text(
    x: float, y: float, words: str, size: float, anchor: str = "middle", fill: str = "", weight: int = 400
) -> str:
    """An SVG text element. Without ``fill`` it is in the page's ink."""
    paint = f'fill="{fill}"' if fill else f'class="ink" fill="{INK}"'
    if fill == PAPER:
        paint += ' class="paper"'
    return (
        f'<text x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-size="{size:.0f}" font-weight="{weight}" '
        f'text-anchor="{anchor}" {paint}>{escaped(words)}</text>'
    )


def moved(x: float, y: float, body: str) -> str:
    return f'<g transform="translate({x:.1f} {y:.1f})">{body}</g>'


def escaped(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))

"""Names as LaTeX that needs no package and compiles in every engine.

Plain pdflatex stops at a character that it does not know, and its default font encoding lacks even some of
ASCII. So whatever has a command becomes that command. The rest goes through :data:`FALLBACK`.
"""

import re
import unicodedata

FALLBACK = r"""% Some names have characters that pdflatex cannot set. It shows their code points, as [U+65E5].
% xelatex and lualatex set the characters themselves if the current font has them. Choose one with
% fontspec, as in \setmainfont{DejaVu Sans}, and add [Script=Arabic] to join Arabic letters.
\def\sidviztext#1#2#3{\ifdefined\Umathcode\iffontchar\font"#1 #2\else#3\fi\else#3\fi}
\def\sidvizrtl#1{\ifdefined\textdir{\textdir TRT #1}\else{\TeXXeTstate=1 \hbox{\beginR#1\endR}}\fi}"""

_MAX_LETTERS = 150  # Even as code points these stay within the 5.7 m that TeX can measure.


def _commands(table: str) -> dict[str, str]:
    """LaTeX commands by character, from words such as ``ßss``: a character, then its command."""
    return {word[0]: f"\\{word[1:]}" for word in table.split()}


_TEXT = _commands(
    r"\textbackslash ^textasciicircum ~textasciitilde <textless >textgreater |textbar `textasciigrave "
    "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi –textendash —textemdash ‘textquoteleft ’textquoteright "
    "“textquotedblleft ”textquotedblright ¡textexclamdown ¿textquestiondown …dots §S ¶P †dag ‡ddag £pounds "
    "€texteuro ¥textyen ¢textcent ©textcopyright ®textregistered ™texttrademark ‰textperthousand"
)
_MATH = _commands(
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu "
    "µmu νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega "
    "ΓGamma ΔDelta ∆Delta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega "
    "±pm ∓mp ×times ÷div ·cdot •bullet ≤leq ≥geq ≠neq ≈approx ∼sim ≡equiv ∝propto ∞infty ∂partial ∇nabla "
    "∑sum ∏prod √surd ∈in ∩cap ∪cup ∧wedge ∨vee ¬neg ∅emptyset ⊥perp ℓell →rightarrow ←leftarrow "
    "↔leftrightarrow ↑uparrow ↓downarrow ⇒Rightarrow"
) | {"ο": "o", "−": "-", "°": r"{}^\circ", "′": "{}'", "″": "{}''"}
_SPELLED = (
    {mark: f"\\{mark}" for mark in "#$%&_{}"}
    | {letter: f"{command}{{}}" for letter, command in _TEXT.items()}
    | {letter: f"${command}$" for letter, command in _MATH.items()}
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX"))  # TeX has no Greek capitals that look like Latin ones.
    | {'"': r"\texttt{\char34}", "\u00a0": "~", "\u2010": "-", "\u2011": "-"}
)
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0331",
        "`'^~=u.\"rHvdcb",
    )
)
_MATH_ACCENTS = _commands("\u0301acute \u0302hat \u0303tilde \u0304bar \u0307dot \u0308ddot")
_RTL = "[\u0590-\u065f\u066e-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"  # Without the Arabic digits.
_PIECE = re.compile(f"(?P<rtl>{_RTL}+(?:[ \u200c]+{_RTL}+)*)|.[\u0300-\u036f]*")
_LIGATURE = re.compile(r"([-',])(?=\1)")


def latex(name: str) -> str:
    if len(name) > _MAX_LETTERS:
        name = name[:_MAX_LETTERS] + "…"
    parts = []
    for piece in _PIECE.finditer(name):
        if piece["rtl"]:
            parts.append(_fallback(piece[0], f"\\sidvizrtl{{{piece[0]}}}"))
        else:
            parts.append(_letter(piece[0]) or _accented(piece[0]) or _unknown(piece[0]))
    return _LIGATURE.sub(r"\1\\/", "".join(parts))


def _letter(letter: str) -> str | None:
    """LaTeX for one character that is ASCII, has a command, or is a subscript or a superscript."""
    if len(letter) > 1:
        return None
    if letter in _SPELLED or letter.isascii():
        return _SPELLED.get(letter, letter)
    script = {"<super>": "^", "<sub>": "_"}.get(unicodedata.decomposition(letter).partition(" ")[0])
    plain = unicodedata.normalize("NFKC", letter).replace("−", "-")
    return f"${{}}{script}{{\\mathrm{{{plain}}}}}$" if script and plain.isascii() else None


def _accented(letter: str) -> str | None:
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if len(marks) != 1:  # TeX sets a second accent beside the letter.
        return None
    if base.isascii() and base.isalpha() and marks[0] in _ACCENTS:
        above = unicodedata.combining(marks[0]) == 230
        dotless = f"\\{base}" if above and base in "ij" else base
        return f"\\{_ACCENTS[marks[0]]}{{{dotless}}}"
    if base in _MATH and base.isalpha() and marks[0] in _MATH_ACCENTS:
        return f"${_MATH_ACCENTS[marks[0]]}{{{_MATH[base]}}}$"
    return None


def _unknown(letters: str) -> str:
    return "".join(_letter(letter) or _fallback(letter, letter) for letter in letters)


def _fallback(letters: str, typeset: str) -> str:
    """LaTeX that sets ``typeset`` if the font has the first letter, and else the code points."""
    codes = "".join(letter if letter == " " else f"[U+{ord(letter):04X}]" for letter in letters)
    return f"\\sidviztext{{{ord(letters[0]):04X}}}{{{typeset}}}{{{codes}}}"

"""From bytes to text, and the quoting that several formats share."""

import codecs
import re

from sidviz.graph import GraphError
from sidviz.graph.notes import Note, assumed

# No match starts at an escaped quote, or a line full of them would take quadratic time.
QUOTED = r'(?<!\\)"(?:[^"\\\n]|\\.)*+"'
SYMBOL = r"(?:<-{1,2}>|<-o(?!\S)|(?<!\S)o-[->o](?!\S)|--o(?!\S)|<--?|--?>|---?|[→←↔]|(?<!\S)[–—](?!\S))"
FLAG = r"\[\s*+(?:latent|unobserved|exposure|outcome|adjusted)\b[^\[\]]*+\]"

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|\xc3[\x80-\xbf]")
_PASTED = re.compile(r"\x1b\[[\d;]*+m|^```\w*+$", re.MULTILINE)  # Terminal colours and Markdown fences.
_XML_ENCODING = re.compile(rb"""<\?xml[^>]{0,100}encoding=["']((?:iso|windows|cp|latin)[\w-]{1,12})""", re.I)


def decode(data: bytes) -> tuple[str, list[Note]]:
    """The text, and a note if its encoding had to be assumed."""
    encoding = next((name for bom, name in _BOMS if data.startswith(bom)), "")
    even, odd = data[0:200:2], data[1:200:2]
    if not encoding and max(even.count(0), odd.count(0)) > len(even) / 2:
        encoding = "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    if not encoding and (declared := _XML_ENCODING.match(data)):
        encoding = declared[1].decode()
    try:
        return data.decode(encoding or "utf-8"), []
    except (UnicodeError, LookupError):
        if encoding:
            raise GraphError(f"The file is marked as {encoding} but is not valid text in it.") from None
    # Western text has an accent here and there. Long runs of high bytes are another script, or broken UTF-8.
    if foreign := _NOT_WESTERN.search(data):
        line = data.count(b"\n", 0, foreign.start()) + 1
        raise GraphError(f"Line {line}: cannot tell which code page the file is in. Save it as UTF-8.")
    note = "The file is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8."
    return data.decode("cp1252"), [assumed("encoding", note)]


def normalise(text: str) -> str:
    """The text with one kind of line ending and of space, and no byte-order or end-of-file mark."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise GraphError("The file is binary, and none of the binary formats that are read: xlsx, npy, npz.")
    return _PASTED.sub("", text) if "\x1b" in text or "```" in text else text


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def quote(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def quote_if_needed(name: str) -> str:
    return name if re.fullmatch(r"\w[\w./]*", name) else quote(name)


def unquote(token: str) -> str:
    if len(token) > 1 and token[0] == token[-1] == '"':
        return re.sub(r'\\(["\\])', r"\1", token[1:-1])
    return token

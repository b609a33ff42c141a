"""What the words in a path suggest. They are hints only: what a file holds decides whether it is a graph."""

import re
from functools import lru_cache

LETTERS = r"[^\W\d_]+"
NUMBER = r"\d+(?:\.\d+)?(?:e-\d+)?"
IDENTIFIER = (
    r"\d{4}-?\d\d-?\d\d[T_ -]?\d\d[-:.]?\d\d(?:[-:.]?\d\d)?(?!\d)"
    r"|(?<![^\W_])(?=[0-9a-f]*[a-f]\d)(?=[0-9a-f]*\d[a-f])[0-9a-f]{8,}(?:-[0-9a-f]{4,})*(?![^\W_])"
)
"""A time stamp or a hash."""

TRUE = re.compile(
    r"true|truths?|gt|gold|goldstandard|groundtruths?|ground|(?:[wbag]|dag|adj)true|true[a-z]{1,5}"
)
PERHAPS_TRUE = re.compile(r"targets?|references?|ref|actual|original|orig|correct")
GRAPH = re.compile(
    r"(?:cp|p)?dags?|graphs?|networks?|nets?|adj|adjacency|adjmat|amat|matrix|mat|structures?|edges|edgelist"
    r"|arcs|weights|weighted|binary|bin|skeleton|[wbag]"
)
INPUT = re.compile(r"data|datasets?|inputs?|benchmarks?|models?|sim|simulated|bif|xdsl|dsc")
ESTIMATE = re.compile(
    r"est|estimates?|estimated|pred|predictions?|predicted|learned|learnt|inferred|hat|fit|fitted"
    r"|results?|res|out|outputs?|discovered|recovered|found|samples|posterior"
)
METHOD = re.compile(
    r"c?pc|pcstable|pcmci|f?ges|gies|[rg]?fci|\w*lingam|\w*notears\w*|dagma|golem\w*|boss|grasp|hc|tabu|mmhc"
    r"|gds|cam|gs|iamb|\w*sortnregress|daggnn|grandag|dibs|avici|dcdi|sam|anm|miic|lasso|greedy|random|empty"
    r"|ours|oracle|baseline"
)
METRIC = re.compile(
    r"shd|sid|f|tpr|fpr|fdr|precision|recall|auc|auroc|accuracy|loss|seconds|runtime|seed|epoch|iteration|method"
)
NO_ESTIMATE = re.compile(r"init|initial|mask|prior|moral|superstructure|whitelist|blacklist")
REPEAT = re.compile(
    r"seeds?|runs?|reps?|repeats?|repetition|replicate|replication|trial|fold|sample(?:_?id)?|matrix|i|id|idx"
    r"|estimate|instance|sim|exp"
)
SETTING = re.compile(r"[npdk]|nodes|samples|size|alpha|lambda|edges|degree|density|noise|epoch|iter|step|lr")

_GENERAL = TRUE, PERHAPS_TRUE, GRAPH, INPUT, ESTIMATE, REPEAT, SETTING
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


@lru_cache(maxsize=1 << 14)
def words_in(text: str) -> frozenset[str]:
    """The words of a name in lower case: each run of letters, and its parts where capitals set them off."""
    return frozenset(word.lower() for word in (*re.findall(LETTERS, text), *_WORD.findall(text)))


def has(pattern: re.Pattern[str], words: frozenset[str]) -> bool:
    return any(map(pattern.fullmatch, words))


def is_general(word: str) -> bool:
    """Whether a word says what a file is, and so names no network and no method."""
    return any(hint.fullmatch(word.lower()) for hint in _GENERAL)


def is_method(word: str) -> bool:
    return bool(METHOD.fullmatch(word.lower()))


def suits_a_truth(word: str) -> bool:
    """Whether a word, such as dag or data, may be all that a truth is called."""
    return bool(GRAPH.fullmatch(word) or INPUT.fullmatch(word))


def split_ending(name: str) -> tuple[str, str]:
    """A name without its ending, and the ending with its dot. The .05 of alpha0.05 is none."""
    stem, dot, ending = name.rpartition(".")
    is_ending = dot and len(ending) <= 8 and ending.isalnum() and not ending[0].isdigit()
    return (stem, dot + ending) if is_ending else (name, "")


def without_ending(name: str) -> str:
    return split_ending(name)[0]

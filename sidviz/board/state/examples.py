"""The built-in lesson, in teaching order. It holds graphs and words, but no scores."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

from sidviz.board.state.focus import Focus
from sidviz.board.state.workspace import Side, Workspace, from_graphs
from sidviz.figures.layout.geometry import Point
from sidviz.formats import parse_graph
from sidviz.graph.edit import Mark, observed_nodes, with_nodes
from sidviz.metrics.claims.base import View


@dataclass(frozen=True)
class Example:
    """Two graphs with a pair to look at, what to notice there, and an edit to try."""

    title: str
    truth: str
    estimate: str
    pair: tuple[str, str]
    notice: str
    attempt: str
    edit: tuple[Side, str, str, Mark]
    """What ``attempt`` asks for."""
    outcome: str
    """What there is to notice after that edit."""
    positions: Mapping[str, Point] | None = None
    credit: str = ""
    view: View = "best"


def _fan(sources: str, targets: str) -> str:
    """An arrow from each source to each target, as text."""
    return "; ".join(f"{a} -> {b}" for a in sources.split() for b in targets.split())


_PAPER = "Peters and Bühlmann (2015)"
_FAN = _fan("X1 X2", "Y1 Y2 Y3")
_G_POSITIONS: dict[str, Point] = {
    "X1": (-90, 0),
    "X2": (90, 0),
    "Y1": (-135, 220),
    "Y2": (0, 220),
    "Y3": (135, 220),
}
_M_POSITIONS = {"U": (-130, 0), "V": (130, 0), "M": (0, 100), "X": (-130, 230), "Y": (130, 230)}
_WIDE_FAN = _fan("A B", "C D E F G")
_ASIA = "tub -> either <- lung; either -> xray; either -> dysp <- bronc"
_SACHS = (
    "Plcg -> PIP3 -> PIP2; Plcg -> PIP2; Mek -> Erk -> Akt; "
    f"{_fan('PKC PKA', 'Raf Mek Jnk P38')}; {_fan('PKA', 'Erk Akt')}"
)

EXAMPLES = {
    "coffee": Example(
        "Is coffee bad for the heart?",
        'smoking -> coffee -> sleep; smoking -> "heart disease"; smoking -> cough',
        'smoking <- coffee -> sleep; smoking -> "heart disease"; smoking -> cough',
        ("coffee", "heart disease"),
        "In this story only smoking harms the heart, and smokers drink more coffee. The estimate has one "
        "arrow backwards, so coffee gets the blame.",
        "Turn the arrow round",
        ("estimate", "smoking", "coffee", "->"),
        "The estimate now equals the truth. It adjusts for smoking, and coffee is cleared.",
        {
            "smoking": (-95, 0),
            "coffee": (125, 0),
            "sleep": (150, 190),
            "heart disease": (10, 190),
            "cough": (-140, 190),
        },
    ),
    "confounder": Example(
        "A missed confounder",
        "age -> exercise -> health; age -> health",
        "exercise -> health; age -> health",
        ("exercise", "health"),
        "Age drives both exercise and health. The estimate misses one of those edges, so it credits exercise "
        "with what age does.",
        "Add age → exercise",
        ("estimate", "age", "exercise", "->"),
        "With age as a parent of exercise, the estimate adjusts for it and closes the back door.",
        {"age": (0, 0), "exercise": (-110, 170), "health": (110, 170)},
    ),
    "mediator": Example(
        "Adjusting for a mediator",
        "smoking -> tar -> cancer; smoking -> cancer",
        "smoking <- tar -> cancer; smoking -> cancer",
        ("smoking", "cancer"),
        "Tar carries part of the effect of smoking. The estimate takes it for a cause of smoking and holds "
        "it fixed, which hides that part.",
        "Turn the edge between smoking and tar",
        ("estimate", "smoking", "tar", "->"),
        "Tar is no longer a parent of smoking, so it is not held fixed and the whole effect comes through.",
        {"tar": (0, 0), "smoking": (-110, 170), "cancer": (110, 170)},
    ),
    "collider": Example(
        "An opened collider (M-bias)",
        "X <- U -> M <- V -> Y; X -> Y",
        "U -> M <- V -> Y; M -> X -> Y",
        ("X", "Y"),
        "The collider M blocks the path through U and V until someone adjusts for it. Here it would have "
        "been right not to adjust at all.",
        "Remove M → X from the estimate",
        ("estimate", "M", "X", ""),
        "Without that edge nothing is adjusted for, and the collider M keeps the path closed. The effect "
        "of X on Y is right.",
        _M_POSITIONS,
    ),
    "h2": Example(
        "The paper's H2: one reversed edge",
        f"X1 -> X2; {_FAN}",
        f"X2 -> X1; {_FAN}",
        ("X2", "Y1"),
        "One edge is turned round, so both X1 and X2 adjust for the wrong set.",
        "Turn the edge back",
        ("estimate", "X1", "X2", "->"),
        "One edge changed the parents of two nodes, and turning it back puts both of their rows right.",
        _G_POSITIONS,
        _PAPER,
    ),
    "h1": Example(
        "The paper's H1: one extra edge",
        f"X1 -> X2; {_FAN}",
        f"X1 -> X2; Y1 -> Y2; {_FAN}",
        ("Y2", "Y3"),
        "SHD is the same as for H2, but no effect goes wrong. Adjusting for Y1 as well does no harm.",
        "Remove X1 → Y1 from the estimate",
        ("estimate", "X1", "Y1", ""),
        "A missing edge does harm where the extra one did none: Y1 no longer adjusts for X1, which "
        "confounds it with Y2 and Y3.",
        _G_POSITIONS,
        _PAPER,
    ),
    "adjustment": Example(
        "The paper's adjustment sets",
        "Q -> X -> B -> Y; X <- P -> Y; X -> A; B -> W",
        "Q; W; A -> X -> B -> Y; X <- P -> Y",
        ("X", "Y"),
        "For X on Y the estimate adjusts for P and A. These are not the true parents, yet they are valid: "
        "P blocks the back door, and A is off the causal path. No set with W is valid.",
        "Add W → X to the estimate",
        ("estimate", "W", "X", "->"),
        "W descends from the mediator B, so adjusting for it distorts the effect of X on Y.",
        {
            "Q": (-160, -110),
            "P": (40, -110),
            "X": (-80, 0),
            "B": (40, 0),
            "Y": (160, 0),
            "A": (-160, 110),
            "W": (40, 110),
        },
        _PAPER,
    ),
    "extra": Example(
        "Extra edges are free",
        "A -> B -> C -> D",
        f"A -> B -> C -> D; {_fan('A', 'C D')}; B -> D",
        ("C", "D"),
        "An estimate that contains the truth gets every effect right, however many edges it adds. "
        "DNE is there to notice them.",
        "Remove the true edge B → C from the estimate",
        ("estimate", "B", "C", ""),
        "The estimate no longer contains the truth. Without B among its parents, C passes for a cause of B.",
        {"A": (-110, 0), "B": (110, 0), "C": (110, 200), "D": (-110, 200)},
    ),
    "costly": Example(
        "The costliest single mistake",
        f"A -> B; {_WIDE_FAN}",
        f"B -> A; {_WIDE_FAN}",
        ("A", "E"),
        "One edge changes the parents of two nodes, so it can spoil at most two rows: 2(p − 1) pairs. "
        "This reversal spoils them all.",
        "Make the edge undirected",
        ("estimate", "A", "B", "--"),
        "The estimate now stands for two DAGs, the truth and the reversal, so SID runs from the one to the "
        "other.",
        {"A": (-100, 0), "B": (100, 0)} | {name: (85 * (k - 2), 250) for k, name in enumerate("CDEFG")},
    ),
    "sachs": Example(
        "The Sachs protein network",
        f"PKC -> PKA; Raf -> Mek; {_SACHS}",
        f"PKA -> PKC; Mek -> Raf; {_SACHS}",
        ("PKA", "Mek"),
        "The estimate is made up, with two reversed edges. SHD counts them alike, but the one between the "
        "hubs PKC and PKA costs far more.",
        "Turn the edge between the hubs",
        ("estimate", "PKC", "PKA", "->"),
        "One of two reversed edges is mended, so SHD halves. SID falls by far more than half.",
        credit="Sachs et al. (2005), in the 17-edge version of the bnlearn repository",
    ),
    "chain": Example(
        "A chain against its CPDAG",
        "A -> B -> C -> D -> E",
        "A -- B -- C -- D -- E",
        ("B", "D"),
        "Data alone cannot direct a chain. Its class holds the truth and the reversed chain, so SID runs "
        "from nothing to everything. See the best and the worst DAG.",
        "Fix B → C in the estimate",
        ("estimate", "B", "C", "->"),
        "That also directs C → D → E, since the class has no collider. Only A – B is open, and the worst "
        "DAG is far better.",
        {name: (80 * k, 150 * (k % 2)) for k, name in enumerate("ABCDE")},
        view="worst",
    ),
    "asia": Example(
        "The Asia network",
        f"asia -> tub; lung <- smoke -> bronc; {_ASIA}",
        f"asia -- tub; lung -- smoke -- bronc; {_ASIA}",
        ("tub", "asia"),
        "The estimate is the best that PC or GES can return, the true CPDAG. Its three open edges still "
        "leave a wide range.",
        "Fix asia → tub in the estimate",
        ("estimate", "asia", "tub", "->"),
        "With one of the three open edges directed, the worst DAG gets fewer effects wrong.",
        credit="Lauritzen and Spiegelhalter (1988)",
        view="overview",
    ),
    "true-cpdag": Example(
        "A true CPDAG",
        "A -- B; B -> D <- C; D -> E",
        "A -> B -> D -> C; D -> E",
        ("A", "D"),
        "The truth leaves A – B open, so the effects that depend on that edge are not identifiable. "
        "They are marked ? and left out of SID.",
        "Turn the edge between C and D",
        ("estimate", "C", "D", "->"),
        "The effects that can be identified are now right. Those marked ? still depend on A – B.",
        {"A": (-140, 0), "B": (0, 0), "C": (140, 0), "D": (70, 120), "E": (70, 240)},
    ),
    "unmeasured": Example(
        "An unmeasured confounder",
        "genes [latent]; smoking <- genes -> cancer",
        "smoking -> cancer",
        ("smoking", "cancer"),
        "Here smoking has no effect: genes that nobody measured drive both. The estimate sees only that the "
        "two go together, and no adjustment could save it.",
        "Draw smoking ↔ cancer instead",
        ("estimate", "smoking", "cancer", "<->"),
        "The estimate now says that the two share a hidden cause, and predicts no effect. That is right.",
        {"genes": (0, 0), "smoking": (-120, 170), "cancer": (120, 170)},
    ),
    "hidden-m": Example(
        "M-bias with hidden causes",
        "U [latent]; V [latent]; X <- U -> M <- V -> Y; X -> Y",
        "M -> X -> Y; M <-> Y",
        ("X", "Y"),
        "M goes together with both X and Y, so it looks like a confounder. It is a collider of two hidden "
        "causes, and adjusting for it makes a bias where there was none.",
        "Draw M ↔ X instead",
        ("estimate", "M", "X", "<->"),
        "The estimate now knows that M is no cause of X, leaves it alone, and gets the effect of X on Y "
        "right.",
        _M_POSITIONS,
    ),
    "front-door": Example(
        "The front door",
        "genes [latent]; smoking -> tar -> cancer; smoking <- genes -> cancer",
        "smoking -> tar -> cancer; smoking -> cancer",
        ("smoking", "cancer"),
        "The effect of smoking on cancer can be worked out in two steps, through tar. But no adjustment "
        "gives it, so every DAG gets it wrong.",
        "Draw smoking ↔ cancer instead",
        ("estimate", "smoking", "cancer", "<->"),
        "The estimate no longer gives a wrong answer for smoking on cancer. It gives none, as it tries only"
        " adjustment.",
        {"genes": (0, 0), "smoking": (-160, 170), "tar": (0, 170), "cancer": (160, 170)},
        "Pearl (1995)",
    ),
    "fci": Example(
        "What FCI can and cannot tell",
        "A -> C <- B; C -> D",
        "A o-> C <-o B; C -> D",
        ("A", "C"),
        "This is all that FCI can ever learn here. It is sure of the effect of C on D, but a circle leaves "
        "open whether A causes C or shares a hidden cause with it.",
        "Remove C → D from the estimate",
        ("estimate", "C", "D", ""),
        "D has lost its parent, so its three effects are wrong. Those count in both figures, and the "
        "undetermined ones only in the upper.",
        {"A": (-110, 0), "B": (110, 0), "C": (0, 120), "D": (0, 250)},
    ),
}
FIRST = "coffee"


def example_focus(key: str) -> Focus:
    return Focus(EXAMPLES[key].pair, view=EXAMPLES[key].view)


@cache
def example_workspace(key: str) -> Workspace:
    example = EXAMPLES[key]
    truth = parse_graph(example.truth)
    workspace = from_graphs(truth, with_nodes(parse_graph(example.estimate), observed_nodes(truth)))
    places = example.positions or workspace.places
    return replace(workspace, example=key, positions=tuple(places[name] for name in workspace.nodes))

"""What the board shows while a question hides the answer, and what it says of each attempt."""

from dataclasses import replace
from typing import NamedTuple

from sidviz.board.state.focus import Question
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.teaching.practice import fewest_edits
from sidviz.board.view.data import Feedback, Offer, Words, offer
from sidviz.diagnosis.blame import telling_pair
from sidviz.diagnosis.explain import explain, explain_set, remedy
from sidviz.figures import marks, palette
from sidviz.figures.marks import Marks, Spotlight
from sidviz.graph.paths import reachable
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.metrics.claims.base import View
from sidviz.metrics.result import Result
from sidviz.metrics.structural import shd

_MOST_BUTTONS = 16
_REVEAL = offer("Reveal", "reveal")


class Asked(NamedTuple):
    spotlight: Spotlight
    words: Words


def asked(snapshot: Snapshot, question: Question) -> Asked:
    """What the board shows of an open question, with the feedback on the latest attempt."""
    ask = {"verdict": _ask_verdict, "set": _ask_set, "repair": _ask_repair}[question.kind]
    return snapshot.analysis.keep("asked", question, lambda: ask(snapshot, question))


def feedback(snapshot: Snapshot, question: Question) -> Feedback | None:
    """What to tell the student once the answer is revealed."""
    result, e = snapshot.result, snapshot.explanation
    if question.kind == "repair":
        fewest = fewest_edits(result.true, question.start)
        if not snapshot.is_solved:
            return None if fewest is None else _said(f"It can be done in {counted(fewest, 'edit')}.", None)
        edits = shd(question.start, snapshot.workspace.estimate)
        text = f"Solved: SID 0 in {counted(edits, 'edit')}."
        if fewest is not None:
            text += f" It can be done in {fewest}." if fewest < edits else " None does it in fewer."
        return _said(text, True)
    if e is None or (e.intervention, e.target) != question.pair or snapshot.kind != "pair":
        return None
    if question.kind == "set":
        valid = explain_set(result, *question.pair, (), "").valid_set
        if valid is None:
            return _said("No set is valid for this effect.", None)
        return _said(f"A smallest valid set: {listing(valid) or 'the empty one'}.", None)
    if not question.guess:
        return None
    if e.reason in ("not_identifiable", "undetermined", "undecided"):
        return _said("Neither answer fits this pair.", None)
    answer = "right" if e.reason == "correct" else "wrong"
    return _judged(question.guess == answer, f"the estimate gets this effect {answer}")


def _ask_verdict(snapshot: Snapshot, question: Question) -> Asked:
    assert question.pair
    i, j = map(isolated, question.pair)
    how = (
        f"The estimate adjusts for the parents that it gives {i}. If {j} is one of them, it says instead "
        f"that {i} has no effect on {j}."
    )
    if snapshot.result.estimate.marked:
        how = "The estimate adjusts for the nodes that its marks call for."
    if snapshot.result.is_range:
        how += " Answer “right” only if that works however its undirected edges are directed."
    title = f"Does the estimate get the effect of {i} on {j} right?"
    offers = [_answer("Right", "right"), _answer("Wrong", "wrong"), _REVEAL]
    return Asked(_on_ends(question.pair, ()), {"title": title, "text": how, "offers": offers})


def _ask_set(snapshot: Snapshot, question: Question) -> Asked:
    assert question.pair
    result, (i, j) = snapshot.result, map(isolated, question.pair)
    others = [name for name in result.nodes if name not in question.pair]
    lists_all = len(others) <= _MOST_BUTTONS
    where = "on the graph or below" if lists_all else "on the graph"
    toggles = [
        offer(isolated(name), "node", name=name) | {"isPrimary": False, "pressed": name in question.picked}
        for name in (others if lists_all else question.picked)
    ]
    checks = [_answer("Check this set", "set"), _answer("No set works", "none", is_primary=False)]
    words: Words = {
        "title": f"What should be adjusted for, to get the effect of {i} on {j}?",
        "text": f"Pick nodes {where}, then check. Picking none is an answer too.",
        "offers": [*toggles, *checks, _REVEAL],
    }
    spotlight = _on_ends(question.pair, question.picked)
    if not question.guess:
        return Asked(spotlight, words)
    e = explain_set(result, *question.pair, question.picked, "Your set")
    if question.guess == "none":
        if e.valid_set is None:
            return Asked(spotlight, words | {"feedback": _judged(True, "no set is valid"), "text": remedy(e)})
        return Asked(spotlight, words | {"feedback": _judged(False, "there is a valid set")})
    said = _judged(e.reason == "correct", f"that set is {'valid' if e.reason == 'correct' else 'not valid'}")
    return Asked(_on_truth(marks.on_pair(result, e)), words | {"feedback": said, "text": e.text})


def _ask_repair(snapshot: Snapshot, question: Question) -> Asked:
    result, edits = snapshot.result, shd(question.start, snapshot.workspace.estimate)
    words: Words = {
        "title": "Reach SID 0 in as few edits as you can",
        "text": "Change the estimate: click an edge to turn or delete it, or choose Draw to add one. "
        "Not every difference from the truth does harm.",
        "lead": f"{counted(edits, 'edit')} so far.",
        "offers": [_answer("Check", "edited"), _REVEAL],
    }
    if not question.guess:
        return Asked(Spotlight(), words)
    words["feedback"] = _said("Not yet.", False)
    view: View = "overview" if result.is_range else "best"
    if result.estimate_structure.flaw:
        return Asked(Spotlight(), words | {"text": f"The estimate {result.estimate_structure.flaw}."})
    if (pair := telling_pair(result, view)) is None:
        return Asked(Spotlight(), words | {"text": "The estimate still leaves some effect undetermined."})
    e = explain(result, *pair, view)
    i, j = map(isolated, pair)
    if _is_beyond_adjustment(result, pair):
        words["feedback"] = _said("No set is valid for this effect, so SID 0 cannot be reached.", None)
    return Asked(marks.on_pair(result, e), words | {"text": f"The effect of {i} on {j} is wrong. {e.text}"})


def _is_beyond_adjustment(result: Result, pair: tuple[str, str]) -> bool:
    """Whether a counted effect is real but has no valid set, as behind a front door. No estimate gets it."""
    i, j = map(result.true.number, pair)
    return j in reachable([i], result.true.children) and explain_set(result, *pair, (), "").valid_set is None


def _on_ends(pair: tuple[str, str], picked: tuple[str, ...]) -> Spotlight:
    shown = Marks(((pair[0], "intervention"), (pair[1], "target")), picked)
    return Spotlight(pair, pair, {"truth": shown, "estimate": shown})


def _on_truth(spotlight: Spotlight) -> Spotlight:
    """A spotlight in which nothing recedes, since every node may be picked next."""
    return replace(spotlight, marks={"truth": replace(spotlight.marks["truth"], lit=())})


def _judged(is_right: bool, because: str) -> Feedback:
    """Feedback that says first whether the student is right, in other words than for the estimate."""
    return _said(f"Your answer is {'correct' if is_right else 'not correct'}: {because}.", is_right)


def _said(text: str, is_right: bool | None) -> Feedback:
    return {"text": text, "colour": {True: palette.GREEN, False: palette.RED, None: palette.GREY}[is_right]}


def _answer(label: str, guess: str, is_primary: bool = True) -> Offer:
    return offer(label, "answer", guess=guess) | {"isPrimary": is_primary}

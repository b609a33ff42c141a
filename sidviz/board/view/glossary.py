"""The terms that explain themselves wherever the board uses them: their spellings, and what they mean."""

TERMS: dict[tuple[str, ...], str] = {
    ("SID",): (
        "Structural Intervention Distance: for how many ordered pairs of nodes the estimate would make you "
        "compute the effect of the first on the second wrongly."
    ),
    ("SHD",): (
        "Structural Hamming Distance: how many pairs of nodes are joined differently. A reversed edge "
        "counts once."
    ),
    ("Parent-AID", "Ancestor-AID", "Oset-AID", "AID"): (
        "Adjustment identification distance: like SID, but the estimate adjusts for the parents, for all "
        "ancestors, or for the optimal set, and may also say that it cannot tell."
    ),
    ("Symmetric SID",): "The mean of SID in both directions, for when neither graph is the truth.",
    ("ADMG",): "A graph of the measured variables in which a ↔ b stands for a hidden cause of both.",
    ("MAG",): (
        "A graph of ancestry among the measured variables: a → b says that a is a cause of b, perhaps "
        "indirectly or confounded, and a ↔ b that neither causes the other."
    ),
    ("PAG",): (
        "All the MAGs that data cannot tell apart, as FCI returns them. A circle is an end that could be "
        "an arrowhead or a tail."
    ),
    ("hidden",): "A variable that is not measured. Paths run through it, but nobody can adjust for it.",
    ("undetermined",): (
        "The estimate cannot tell this effect by adjustment. That is not wrong, but counts in the upper "
        "figure, so that saying nothing does not win."
    ),
    ("could have told",): "The estimate says that it cannot tell, although the truth settles this effect.",
    ("cannot be told",): "The estimate adjusts for a set, although the truth does not settle this effect.",
    ("DNE",): "Difference in the number of edges. It notices extra edges that do SID no harm.",
    ("cdt",): "SHD as the Causal Discovery Toolbox counts it: cells of the matrix, so a reversal costs 2.",
    ("gCastle",): "SHD as gCastle counts it: an undirected edge matches an arrow either way.",
    ("bnlearn",): "SHD as bnlearn counts it: between the CPDAGs of the two graphs.",
    ("DAG", "DAGs"): "Directed acyclic graph: every edge is an arrow, and no arrows lead round in a circle.",
    ("CPDAG",): (
        "All the DAGs that data alone cannot tell apart, drawn as one graph. An edge is undirected where "
        "they disagree."
    ),
    ("PDAG",): "A graph with both arrows and undirected edges that is not the CPDAG of any DAG.",
    ("extension", "extensions"): (
        "A DAG that the estimate could stand for: its undirected edges are given directions, without making "
        "a cycle or a new collider between nodes that are not joined."
    ),
    ("reversed",): (
        "The wrong way round. An edge points the other way in the truth. For a pair, the estimate takes the "
        "target for a parent of the intervention, although it is one of its effects."
    ),
    ("forbidden",): (
        "The estimate adjusts for a node on a causal path from the intervention to the target, or for an "
        "effect of such a node. That blocks or distorts the effect."
    ),
    ("open path",): (
        "A path that is not causal is left unblocked, so the association along it is taken for an effect."
    ),
    ("offending path",): "A path in the true graph that makes this effect come out wrong.",
    ("blocked path",): "A path that is not causal, and that the estimate's adjustment rightly shuts.",
    ("adjusts for", "adjusted for", "adjusting for", "Adjusting for", "adjustment"): (
        "To adjust for a variable is to compare only cases that agree on it, as a regression does with a "
        "control variable."
    ),
    ("intervention",): "The variable that is set from outside: the row of the heatmap.",
    ("target",): "The variable on which the effect is measured: the column of the heatmap.",
    ("parent", "parents"): "A direct cause: a node with an arrow into this one.",
    ("confounded", "confounds", "confounder"): (
        "A common cause makes two variables go together even if neither affects the other."
    ),
    ("mediator",): "A node that passes an effect on: it lies on a directed path from cause to effect.",
    ("collider",): (
        "A node where two arrows of a path meet head to head. It blocks the path, unless it or one of its "
        "effects is adjusted for."
    ),
    ("v-structure",): "Two arrows into one node, from nodes that are not joined to each other.",
    ("not identifiable",): (
        "The true graph itself does not settle this effect, so no estimate is marked down for it."
    ),
    ("not decided",): (
        "There were too many ways to direct the edges at this node to try them all. The pair counts in the "
        "upper bound only."
    ),
    ("not exact", "local bounds"): (
        "Each node's parents were chosen on their own, so perhaps no single DAG attains these bounds."
    ),
    ("SID, smallest sets", "smallest sets", "smallest set"): (
        "In place of the parents, the estimate adjusts for as few nodes as it believes to be enough."
    ),
    ("other ends",): "Both graphs join these nodes, but an arrowhead, a tail or a circle differs.",
    ("left undirected",): (
        "The truth has an arrow here, and the estimate joins the nodes without saying which way. SHD counts "
        "that, although data alone may not be able to settle it."
    ),
    ("effect missed",): "The estimate predicts no effect, although in the truth there is, or may be, one.",
    ("Precision",): "The share of what the estimate has that is true.",
    ("Recall",): "The share of what is true that the estimate has.",
    ("F1",): "The harmonic mean of precision and recall.",
    ("Adjacencies",): "Pairs of nodes that are joined, in whatever direction.",
    ("Arrowheads",): "Arrows, which are right only if they point the same way in both graphs.",
}

"""Tables 1 and 2 of Peters and Bühlmann (arXiv:1306.1043): mean and standard deviation over 100 runs."""

Published = tuple[float, float]

# (samples, nodes, method): mean and deviation of the lower SID, the upper SID (for a class), and SHD.
_TABLES: dict[tuple[int, int, str], tuple[Published, ...]] = {
    (100, 5, "GDS"): ((1.7, 2.2), (1.0, 1.1)),
    (100, 5, "CPC"): ((2.9, 3.2), (8.8, 5.2), (3.1, 1.4)),
    (100, 5, "PC"): ((4.3, 4.7), (7.7, 5.2), (2.6, 1.4)),
    (100, 5, "GES"): ((3.3, 4.2), (6.9, 4.6), (2.7, 1.5)),
    (100, 5, "RAND"): ((6.1, 4.0), (6.2, 2.2)),
    (100, 20, "GDS"): ((14.1, 10.5), (11.3, 3.1)),
    (100, 20, "CPC"): ((22.8, 17.1), (63.3, 38.0), (13.4, 3.7)),
    (100, 20, "PC"): ((37.0, 26.8), (52.8, 30.1), (11.3, 3.1)),
    (100, 20, "GES"): ((24.4, 17.4), (33.1, 19.1), (15.0, 3.3)),
    (100, 20, "RAND"): ((47.7, 28.8), (96.7, 47.8)),
    (100, 40, "GDS"): ((37.2, 27.2), (43.7, 6.6)),
    (100, 40, "CPC"): ((56.7, 36.3), (147.5, 78.6), (27.2, 4.9)),
    (100, 40, "PC"): ((91.3, 58.3), (124.2, 66.4), (22.6, 4.6)),
    (100, 40, "GES"): ((58.9, 34.6), (65.9, 36.2), (45.4, 6.1)),
    (100, 40, "RAND"): ((119.1, 63.8), (377.9, 195.8)),
    (1000, 5, "GDS"): ((0.6, 1.6), (0.3, 0.6)),
    (1000, 5, "CPC"): ((1.7, 3.4), (7.0, 4.8), (2.6, 1.5)),
    (1000, 5, "PC"): ((3.0, 4.7), (6.7, 4.8), (2.3, 1.4)),
    (1000, 5, "GES"): ((1.9, 3.7), (6.3, 4.4), (2.5, 1.5)),
    (1000, 5, "RAND"): ((6.3, 5.0), (6.0, 2.0)),
    (1000, 20, "GDS"): ((3.0, 6.7), (2.8, 1.9)),
    (1000, 20, "CPC"): ((7.4, 10.3), (40.0, 28.4), (8.6, 2.7)),
    (1000, 20, "PC"): ((26.4, 28.7), (40.2, 27.5), (7.7, 2.6)),
    (1000, 20, "GES"): ((8.3, 10.2), (23.4, 13.1), (7.8, 2.7)),
    (1000, 20, "RAND"): ((53.1, 36.6), (98.4, 50.7)),
    (1000, 40, "GDS"): ((7.8, 10.2), (10.6, 3.6)),
    (1000, 40, "CPC"): ((13.8, 12.6), (89.8, 49.5), (17.0, 3.5)),
    (1000, 40, "PC"): ((62.1, 45.5), (91.9, 49.3), (15.3, 3.4)),
    (1000, 40, "GES"): ((19.7, 18.7), (43.9, 22.7), (17.8, 4.0)),
    (1000, 40, "RAND"): ((132.2, 79.8), (393.5, 189.8)),
}


FINDINGS = {
    "sid-vs-shd": (
        "For 10,000 pairs in each setting, SID was the number of wrong linear effects in all 20,000. "
        "At 5 nodes it equalled SID with smallest sets in about 70%, and an SHD of 1 or 2 went with very "
        "different SIDs."
    ),
    "scaling": (
        "For 100 pairs at each size from 5 to 50 nodes, the time of its R code grew about with the "
        "square of the nodes for sparse graphs, and with the cube for dense ones."
    ),
}
"""What the paper reports of the experiments for which it has pictures but no table."""


def published_settings() -> dict[tuple[int, int], list[str]]:
    """The methods in the tables, by samples and nodes."""
    methods: dict[tuple[int, int], list[str]] = {}
    for samples, nodes, method in _TABLES:
        methods.setdefault((samples, nodes), []).append(method)
    return methods


def published(samples: int, nodes: int, method: str) -> dict[str, Published]:
    """The paper's mean and deviation by column name. Empty for a setting that it did not run."""
    row = _TABLES.get((samples, nodes, method))
    return {"sid_lower": row[0], "sid_upper": row[-2], "shd": row[-1]} if row else {}

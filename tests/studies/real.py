"""A study as a researcher makes one: PC, GES and DirectLiNGAM are really run, and save as their users do."""

import warnings

import numpy as np

from sidviz.simulate.dags import random_dag, variables

TRUE, ESTIMATE = "truth/{network}.txt", "out/{network}-{seed}-{method}.csv"


def write_study(folder, seeds=3):
    import lingam
    from causallearn.search.ConstraintBased.PC import pc
    from causallearn.search.ScoreBased.GES import ges

    (folder / "truth").mkdir(parents=True)
    (folder / "out").mkdir()
    for number, network in enumerate(("small", "large")):
        rng = np.random.default_rng(number)
        true = random_dag(variables(5 + 2 * number), 0.45, rng).to_numpy()
        np.savetxt(folder / f"truth/{network}.txt", true, "%d")
        for seed in range(seeds):
            weights = true * rng.uniform(0.3, 1, true.shape)
            data = rng.uniform(-1, 1, (120, len(true))) @ np.linalg.inv(np.eye(len(true)) - weights)
            with warnings.catch_warnings(action="ignore"):
                found = {
                    "pc": pc(data, show_progress=False).G.graph,
                    "ges": ges(data)["G"].graph,
                    "lingam": lingam.DirectLiNGAM().fit(data).adjacency_matrix_.T,
                }
            for method, matrix in found.items():
                np.savetxt(folder / f"out/{network}-{seed}-{method}.csv", matrix, "%g", ",")
    return folder

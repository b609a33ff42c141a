"""Folders as researchers keep them: several layouts, and what else lies in them."""

import io
import json
import shutil
from functools import cache
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
from PIL import Image

import sidviz
from tests.helpers import SHARED, random_matrix

NAMES = ["rain", "soil", "crop", "yield", "price", "wage", "rent", "tax"]
FOUR_METHODS = SHARED / "study-cases/four_methods"
NETWORKS = ("asia", "hepar2", "my_net", "win95pts")
METHODS = ("pc", "notears-mlp", "Direct_LiNGAM", "zebra")
LAYOUTS = [  # The truth, perhaps with a copy of it, and the estimates.
    ("truth/{network}", "out/{network}-{n}-{seed}-{method}"),
    ("true", "{method}_seed{seed}"),
    ("{network}/ground_truth", "{network}/{method}/run{seed}"),
    ("graphs/{network}", "results/{method}/{network}_n{n}_{seed}"),
    ("seed{seed}/W_true", "seed{seed}/W_{method}"),
    ("data/{network}/dag", "experiments/{method}/{network}/n={n}/{seed}/adj"),
    ("{method}/{network}/true_dag", "{method}/{network}/est_{seed}"),
    ("truth/{network} {method}/{network}", "{method}/{network}_{seed}"),
    ("sim/n{n}_seed{seed}/G", "sim/n{n}_seed{seed}/{method}_estimate"),
    ("truths/graph_{seed}", "{method}/graph_{seed}_n{n}"),
    ("networks/{network}", "{method}/{network}/{n}/{seed}"),
    ("{network}", "{network}_{method}_{seed}"),
    ("gt/{network}_{seed}", "pred/{method}/{seed}_{network}"),
    ("{network}/trueDAG {network}/{method}/dag", "{network}/{method}/learned_{seed}"),
    ("left/{network}", "right/{method}_{network}_{seed}"),
    ("{network}/alpha", "{network}/{method}"),
]
UNCLEAR = LAYOUTS[-2:]
"""Those in which no word says which graphs are true."""
ENDINGS = ("csv", "npy", "txt", "gml", "CSV", "tsv")


def save(path, matrix, names):
    """As NumPy, pandas and networkx write graphs. The ending chooses."""
    path.parent.mkdir(parents=True, exist_ok=True)
    graph = nx.relabel_nodes(nx.DiGraph(matrix), dict(enumerate(names)))
    if path.suffix == ".npy":
        np.save(path, matrix)
    elif path.suffix == ".gml":
        nx.write_gml(graph, path)
    elif path.suffix == ".tsv":
        nx.to_pandas_edgelist(graph).iloc[:, :2].to_csv(path, sep="\t", index=False)
    elif path.suffix == ".txt":
        np.savetxt(path, matrix, "%d")
    else:
        pd.DataFrame(matrix, names, names).to_csv(path)


def add_clutter(folder, stem, names, rng, kinds=range(10)):
    """What lies beside graphs. ``stem`` starts each name."""
    data = pd.DataFrame(rng.normal(size=(40, len(names))), columns=names)
    Image.new("RGB", (4, 4)).save(picture := io.BytesIO(), "PNG")
    np.save(samples := io.BytesIO(), data.to_numpy())
    files = {
        "obs.csv": data.to_csv(index=False),
        "X.npy": samples.getvalue(),
        "metrics.csv": "method,true edges,estimate edges,shd\npc,8,7,3\nges,8,9,4\n",
        "scores.json": json.dumps({"shd": 3, "sid": 12, "tpr": 0.5}),
        "log.txt": "run started\nepoch done\nall done\n",
        "plot.png": picture.getvalue(),
        "columns.txt": "\n".join(names) + "\n",
        "corr.csv": data.corr().to_csv(),
        "levels.csv": (data > 0).replace({True: "yes", False: "no"}).to_csv(index=False),
        "index.csv": pd.Series(names, name="name").to_csv(),
    }
    for name, content in (list(files.items())[kind] for kind in kinds):
        (folder / f"{stem}{name}").write_bytes(content.encode() if isinstance(content, str) else content)
    (folder / "Thumbs.db").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(20))


def write_folder(root, layout, seed):
    """Gives the truth's matrix and the method for the path of each estimate."""
    rng, (true, estimate) = np.random.default_rng(seed), layout
    methods = rng.permutation(METHODS)[: rng.integers(2, 5)].tolist()
    endings = {side: rng.choice(ENDINGS) for side in ("true", *methods)}
    networks = rng.permutation(NETWORKS)[: rng.integers(2, 5)].tolist()
    clutter, first = rng.permutation(10)[: rng.integers(7)], rng.integers(2)
    truths, expected = {}, {}
    for values in product(networks, (100, 1000), range(first, first + 3), methods):
        labels = dict(zip(("network", "n", "seed", "method"), values))
        path = f"{estimate.format(**labels)}.{endings[labels['method']]}"
        key = true.split()[0].format(**labels | {"method": ""})
        if key not in truths:
            truths[key] = random_matrix(rng, 7 + rng.integers(2), 0.7)
        if path in expected or (path := root / path).exists():
            continue
        matrix = truths[key]
        names = NAMES[: len(matrix)]
        for each in true.split():
            save(root / f"{each.format(**labels)}.{endings['true']}", matrix, names)
        edge = tuple(rng.permutation(np.argwhere(matrix))[0])
        (flawed := matrix.copy())[edge] = 0
        save(path, flawed, names)
        add_clutter(path.parent, f"{path.stem}_" * (seed % 2), names, rng, clutter)
        expected[path] = matrix, labels["method"]
    (root / "README.md").write_text("data -> graphs -> scores\n")
    return expected


def cluttered_four_methods(folder):
    shutil.copytree(FOUR_METHODS, folder, copy_function=shutil.copyfile)
    rng = np.random.default_rng(0)
    for path in (folder, *folder.rglob("*")):
        path.chmod(0o755)
    for truth in sorted(folder.glob("truth/*")):
        names = list(sidviz.read_graph(truth).nodes)
        add_clutter(folder / "results" / truth.stem, "", names, rng)
        for method in sorted(folder.glob(f"results/{truth.stem}/*/")):
            shutil.copyfile(truth, method / truth.name)
            for seed in range(5):
                add_clutter(method, f"n200_seed{seed}_", names, rng, (0, 3, 4, 5))
    return folder


@cache
def four_methods_scores():
    """The lower bound and the SHD of each run, read as its method needs and scored by itself."""
    choices = {"lingam": {"direction": "column-to-row"}, "lasso": {"threshold": "acyclic"}}
    found = {}
    for path in FOUR_METHODS.glob("results/*/*/*"):
        true = sidviz.read_graph(FOUR_METHODS / f"truth/{path.parts[-3]}.bif")
        c = sidviz.compare(true, sidviz.read_graph(path, **choices.get(path.parent.name, {})))
        found[path.relative_to(FOUR_METHODS).as_posix()] = c.sid_lower, c.shd
    return found

"""Repeat the 4-centre and 8-centre experiments of Gao (1990) on generated data.

    python benchmarks/gao.py [--seeds 50]

The paper gives the numbers of things (31 and 59), mu = 1.7 and Nb = 32, but neither the centres
nor the noise. Here the centres are the corners of a unit square; a 3 x 3 grid without its middle;
or drawn at random, at least a unit apart. A success is the planted number of classes.
"""

import argparse
from collections import Counter

import numpy as np
from sklearn.metrics import adjusted_rand_score

from snob_modern.rivals import isodata
from snob_modern.search import search
from snob_modern.table import Attribute, Table

THINGS = {4: 31, 8: 59}
REGULAR = {
    4: [(x, y) for x in range(2) for y in range(2)],
    8: [(x, y) for x in range(3) for y in range(3) if (x, y) != (1, 1)],
}
NOISES = 0.05, 0.1, 0.2


def random_centres(count, rng):
    centres = []
    while len(centres) < count:
        point = rng.uniform(0, 1.5 * np.sqrt(count), 2)
        if all(np.linalg.norm(point - other) >= 1 for other in centres):
            centres.append(point)
    return centres


def generate(count, layout, noise, seed):
    rng = np.random.default_rng(seed)
    centres = np.array(REGULAR[count] if layout == "regular" else random_centres(count, rng))
    planted = np.arange(THINGS[count]) % count
    values = (centres[planted] + rng.normal(0, noise, (len(planted), 2))).round(3)
    return Table(tuple(Attribute(name, "continuous", 0.001) for name in "xy"), values), planted


def experiment(count, layout, noise, seeds):
    """One row of the manual's table."""
    tally = Counter()
    for seed in range(1, seeds + 1):
        table, planted = generate(count, layout, noise, seed)
        normal, t = (
            isodata.fit(table, "1970", isodata.Settings(error=error, seed=seed))
            for error in ("normal", "t")
        )
        tally["(6)"] += normal.chosen == count
        tally["too few"] += normal.chosen < count
        tally["too many"] += normal.chosen > count
        tally["every thing right"] += (
            adjusted_rand_score(planted, normal.classification.labels) == 1
        )
        tally["(7)"] += t.chosen == count
        tally["Snob"] += search(table, "1970", seed=seed, n_jobs=1).n_classes == count
    return {"Centres": count, "Layout": layout, "Noise": noise, **tally}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=50)
    seeds = parser.parse_args().seeds
    cases = [(c, layout, s) for c in THINGS for layout in ("regular", "random") for s in NOISES]
    for case in cases:
        row = experiment(*case, seeds)
        if case == cases[0]:
            print("|", " | ".join(row), "|\n|" + " --- |" * len(row))
        print("|", " | ".join(map(str, row.values())), "|", flush=True)


if __name__ == "__main__":
    main()

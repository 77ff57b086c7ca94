"""Times a peer in Python, and prints its seconds for one resample.

Usage: python3 bench/peers.py permanova|mantel|signs|product ROWS COLUMNS RESAMPLES
"""

import sys
import time
from collections.abc import Callable

import numpy as np


def job(name: str, rows: int, columns: int) -> Callable[[int], object]:
    """A function of the number of resamples, on random data of this shape."""
    random = np.random.default_rng(1)
    data = random.normal(size=(rows, columns))
    if name == "product":
        return lambda count: np.ones((count, rows)) @ data
    if name == "signs":
        from mne.stats import permutation_t_test

        return lambda count: permutation_t_test(data, count, verbose=False)

    from scipy.spatial.distance import pdist
    from skbio.stats.distance import DistanceMatrix, mantel, permanova

    first = DistanceMatrix(pdist(data))
    second = DistanceMatrix(pdist(random.normal(size=(rows, columns))))
    groups = [row % 4 for row in range(rows)]
    return {
        "permanova": lambda count: permanova(first, groups, permutations=count),
        "mantel": lambda count: mantel(first, second, permutations=count),
    }[name]


def seconds(run: Callable[[int], object], count: int) -> float:
    """The least time of three runs."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        run(count)
        times.append(time.perf_counter() - start)
    return min(times)


if __name__ == "__main__":
    height, width, resamples = map(int, sys.argv[2:])
    work = job(sys.argv[1], height, width)
    print((seconds(work, resamples + 2) - seconds(work, 2)) / resamples)

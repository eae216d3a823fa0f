"""The Python package's benchmarks, each a ratio beside its target. `./run bench` calls this."""

import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from scipy.optimize import curve_fit

import slra


def least_seconds(jobs: list[Callable[[], object]], rounds: int) -> list[float]:
    """The jobs take turns, so that a slow spell of the machine meets them all."""
    least = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for k, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            least[k] = min(least[k], time.perf_counter() - start)
    return least


def two_decays(t: Any, a: float, fast: float, b: float, slow: float, offset: float) -> Any:
    return a * np.exp(-fast * t) + b * np.exp(-slow * t) + offset


def small_fit() -> float:
    """The time of two decays and an offset in 256 samples, over curve_fit's from a good start."""
    t = np.arange(256) / 256
    truth = np.array([1, 40, 2, 5, 0.3])
    start = truth * [1.2, 0.8, 0.8, 1.2, 1.2]
    records = two_decays(t, *truth) + np.random.default_rng(1).normal(0, 0.01, (20, len(t)))
    for y in records:  # A time counts only if the fit reaches the minimum.
        theirs = np.sum((y - two_decays(t, *curve_fit(two_decays, t, y, start)[0])) ** 2)
        if slra.modes(y, 2, dt=t[1], trend=0).cost > theirs * (1 + 1e-6):
            sys.exit("The small fit ends above the cost of curve_fit.")
    ours, theirs = least_seconds(
        [
            lambda: [slra.modes(y, 2, dt=t[1], trend=0) for y in records],
            lambda: [curve_fit(two_decays, t, y, start) for y in records],
        ],
        rounds=40,
    )
    return ours / theirs


def pool_of_two() -> float:
    """How many times as fast two threads fit 100 records of 2,000 samples as one does."""
    t = np.arange(2000)
    signal = np.exp(-t / 1000) * np.cos(0.3 * t) + 0.5 * np.sin(0.5 * t)
    records = signal + np.random.default_rng(1).normal(0, 0.1, (100, len(t)))

    def batch(workers: int) -> None:
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(lambda y: slra.modes(y, 4, threads=1), records))

    one, two = least_seconds([lambda: batch(1), lambda: batch(2)], rounds=7)
    return one / two


def row(name: str, figure: float, target: float, is_met: bool) -> None:
    print(f"{name:<44} {figure:9.3g} {target:9.3g}{'' if is_met else '  missed'}")


def main() -> None:
    """As in the library's benchmarks, a wrong result fails the run and a missed target does not."""
    print(f"\n{'Python':<44} {'figure':>9} {'target':>9}")
    ratio = small_fit()
    row("small fit, over curve_fit's time (at most)", ratio, 1, ratio < 1)
    if (os.cpu_count() or 1) > 1:
        gain = pool_of_two()
        row("two threads' speed, over one's (at least)", gain, 1.7, gain >= 1.7)


if __name__ == "__main__":
    main()

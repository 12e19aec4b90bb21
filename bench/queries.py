"""Queries on a built surface: many in random order, and one at a time from Lua."""

import time

import numpy as np
from common import ROOT, TRIWEAVE, WORK, require_agreement, row, run, uniform_sites
from scipy.interpolate import CloughTocher2DInterpolator

COUNT = 100_000


def main() -> None:
    data = uniform_sites(1_000_000)
    points = 0.01 + 0.98 * np.random.default_rng(3).random((COUNT, 2))
    np.save(WORK / "points.npy", points)
    timed = run([TRIWEAVE, ROOT / "bench/queries.lua", data, WORK / "points.npy", WORK / "values.npy"])
    batch, short, long, sine = map(float, timed.output.split())

    sites = np.load(data)
    surface = CloughTocher2DInterpolator(sites[:, :2], sites[:, 2])
    surface(points[:1])  # its first query prepares the triangles, which is part of building
    start = time.perf_counter()
    theirs = surface(points)
    scipy = time.perf_counter() - start
    require_agreement("the values", np.abs(np.load(WORK / "values.npy")[:, 2] - theirs).max(), 1e-6)

    figures = f"{1e9 * batch / COUNT:.0f} ns, SciPy {1e6 * scipy / COUNT:.0f} us"
    row("queries in random order, rate", figures, scipy / batch, ">=", 1000)
    for steps, single in (("1/40", short), ("1/4", long)):
        figures = f"{1e9 * single:.0f} ns, math.sin {1e9 * sine:.0f} ns"
        row(f"one query from Lua, {steps} spacing on, time", figures, single / sine, "<=", 5)

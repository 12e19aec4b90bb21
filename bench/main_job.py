"""From sites in a .npy file to a grid in another, as whole processes beside SciPy."""

import sys
import time
from pathlib import Path

import numpy as np
from common import ROOT, SCIPY_METHOD, WORK, Run, grid_job, require_agreement, row, run, uniform_sites


def scipy_job(data: Path, size: int, repeats: int) -> Run:
    return run([sys.executable, ROOT / "bench/peers/scipy_grid.py", data, size, WORK / "scipy.npy"], repeats, size > 100)


def difference() -> np.ndarray:
    """Between the two grids just written, at the nodes that SciPy gives a value. We must give one there too."""
    ours, theirs = np.load(WORK / "ours.npy"), np.load(WORK / "scipy.npy")
    require_agreement("the grids' domains, in nodes,", np.sum(np.isnan(ours) != np.isnan(theirs)), 4)
    return np.abs(ours - theirs)[~np.isnan(theirs)]


def print_stages(job: Run) -> None:
    print("    " + ", ".join(f"{name} {seconds:.3f}" for name, seconds in job.stages.items()))


def print_machine_limits() -> None:
    """What one thread can do at best: touch fresh memory, and copy."""
    source, touch, copy = np.ones(25_000_000), np.inf, np.inf
    for _ in range(5):
        start = time.perf_counter()
        target = np.ones_like(source)
        middle = time.perf_counter()
        np.copyto(target, source)
        touch, copy = min(touch, middle - start), min(copy, time.perf_counter() - middle)
    print(f"one thread fills fresh memory at {source.nbytes / touch / 1e9:.1f} GB/s, and moves {2 * source.nbytes / copy / 1e9:.1f} GB/s")


def main() -> None:
    print_machine_limits()
    data = uniform_sites(1_000_000)
    scipy = scipy_job(data, 2000, 1)

    same = grid_job(data, SCIPY_METHOD)
    largest = difference().max()
    require_agreement("the grids", largest, 1e-6)
    row("SciPy's own method, speed", f"{same.seconds:.3f} s, SciPy {scipy.seconds:.1f} s", scipy.seconds / same.seconds, ">=", 25)
    print_stages(same)
    print(f"    the grids differ by at most {largest:.1e}")
    row("  peak memory, MB", f"SciPy {scipy.megabytes:.0f} MB", same.megabytes, "<=", 450)

    two_threads = np.load(WORK / "ours.npy")
    alone = grid_job(data, SCIPY_METHOD + ["--threads", "1"])
    if not np.array_equal(two_threads, np.load(WORK / "ours.npy"), equal_nan=True):
        sys.exit("the grid depends on the number of threads")
    row("  all threads against one", f"{alone.seconds:.3f} s on one", alone.seconds / same.seconds, ">=", 1.6)
    print_stages(alone)

    defaults = grid_job(data, [])
    require_agreement("our default's grid and SciPy's, in RMS,", np.sqrt(np.mean(difference() ** 2)), 1e-4)
    row("our defaults, speed", f"{defaults.seconds:.3f} s", scipy.seconds / defaults.seconds, ">=", 10)
    print_stages(defaults)

    data = uniform_sites(100)
    scipy = scipy_job(data, 100, 10)
    for name, options, tolerance in (("SciPy's method", SCIPY_METHOD, 1e-5), ("our defaults", [], 0.2)):
        small = grid_job(data, options, 100, 30)
        require_agreement("the small grids", difference().max(), tolerance)
        figures = f"{1e3 * small.seconds:.1f} ms, SciPy {1e3 * scipy.seconds:.0f} ms"
        row(f"100 sites, {name}, speed", figures, scipy.seconds / small.seconds, ">=", 20)

"""Schemes against each other, many columns against one, and a scheme in Lua against the same in C."""

import subprocess

import numpy as np
from common import ROOT, TRIWEAVE, WORK, franke, grid_job, require_agreement, row, run, uniform_sites


def error() -> float:
    """The RMS error of the grid just written, which covers the unit square."""
    x, y = np.meshgrid(*2 * [np.linspace(0, 1, 2000)])
    return np.sqrt(np.nanmean((np.load(WORK / "ours.npy") - franke(x, y)) ** 2))


def other_schemes(data) -> None:
    # Every scheme reads the same derivatives from the file.
    full = WORK / "derivatives.npy"
    script = f"""local d, f = tw.read({str(data)!r}), tw.fn("F1")
        d.zx, d.zy = f:gradient(d.x, d.y)
        d.zxx, d.zxy, d.zyy = f:hessian(d.x, d.y)
        assert(tw.write({str(full)!r}, {{ x = d.x, y = d.y, z = d.z, zx = d.zx, zy = d.zy, zxx = d.zxx, zxy = d.zxy, zyy = d.zyy }}))"""
    run([TRIWEAVE, "-e", script])
    square = ["--extent", "0,1,0,1"]
    classic = grid_job(full, square + ["--scheme", "clough-tocher"])
    for scheme, options, target in (("range-restricted", ["--min", "0"], 1.5), ("side-vertex", [], 4), ("rational-c2", [], 4)):
        job = grid_job(full, square + ["--scheme", scheme] + options)
        require_agreement(f"{scheme} and the function", error(), 1e-4)
        figures = f"{job.seconds:.3f} s, clough-tocher {classic.seconds:.3f} s"
        row(f"{scheme}, time", figures, job.seconds / classic.seconds, "<=", target)


def many_columns(data) -> None:
    sites, points = np.load(data), WORK / "points.npy"
    np.save(WORK / "columns.npy", np.column_stack([sites[:, :2]] + [np.cos(k * sites[:, 2]) for k in range(1, 11)]))
    np.save(points, np.random.default_rng(4).random((100_000, 2)))
    command = [TRIWEAVE, "eval", WORK / "columns.npy", "--at", points, "--columns"]
    together = run(command + [",".join(map(str, range(1, 13)))], 2)
    table, apart = np.loadtxt(together.output.splitlines()[1:], delimiter=","), 0
    for column in range(3, 13):
        single = run(command + [f"1,2,{column}"], 2)
        values = np.loadtxt(single.output.splitlines()[1:], delimiter=",")[:, 2]
        require_agreement("a column alone and with others", np.nanmax(np.abs(values - table[:, column - 1])), 0)
        apart += single.seconds
    row("ten columns against ten runs, time", f"{together.seconds:.2f} s against {apart:.2f} s", together.seconds / apart, "<=", 0.6)

    square = ["--extent", "0,1,0,1", "--columns"]
    together = grid_job(WORK / "columns.npy", square + [",".join(map(str, range(1, 13)))], repeats=2)
    grids, apart = np.load(WORK / "ours.npy"), 0
    for column in range(3, 13):
        apart += grid_job(WORK / "columns.npy", square + [f"1,2,{column}"], repeats=2).seconds
        require_agreement("a grid alone and with others", np.nanmax(np.abs(np.load(WORK / "ours.npy") - grids[column - 3])), 0)
    figures = f"{together.seconds:.2f} s against {apart:.2f} s, in {together.megabytes:.0f} MB"
    row("  the same on a grid", figures, together.seconds / apart, "<=", 0.6)


def fang_mann_round(data) -> None:
    lua = subprocess.check_output(["pkg-config", "--cflags", "lua5.4"], text=True).split()
    source, module = ROOT / "bench/peers/fang_mann_round.c", WORK / "fang_mann_round.so"
    subprocess.check_call(["gcc", "-O3", "-shared", "-fPIC", f"-I{ROOT}/src", *lua, source, "-o", module])
    ours, by_hand, disagreeing = map(float, run([TRIWEAVE, ROOT / "bench/fang_mann_round.lua", data, module]).output.split())
    # The round divides by quantities that come near zero on a few edges, where the two round differently.
    require_agreement("the two rounds, as a share of the ordinates,", disagreeing, 1e-4)
    row("a fang-mann round against plain C, time", f"{ours:.3f} s, C {by_hand:.3f} s", ours / by_hand, "<=", 1.5)


def main() -> None:
    data = uniform_sites(1_000_000)
    fang_mann_round(data)
    other_schemes(data)
    many_columns(data)

"""Triangulation alone, from sites in memory to a mesh with its adjacency, against CGAL."""

import subprocess
from pathlib import Path

import numpy as np
from common import ROOT, TRIWEAVE, WORK, require_agreement, row, run, save_sites

COUNT = 1_000_000
RUNS = 3


def site_sets() -> dict[str, np.ndarray]:
    random = np.random.default_rng(1)
    centres, widths = random.random((2, 50)), 0.001 * 30 ** random.random(50)
    cluster = random.integers(50, size=COUNT)
    nodes = np.linspace(0, 1, 1000)
    along, across = np.meshgrid(np.linspace(0, 1, COUNT // 100), np.linspace(0, 1, 100))
    return {
        "uniform": random.random((2, COUNT)),
        "clustered": centres[:, cluster] + widths[cluster] * random.standard_normal((2, COUNT)),
        "gridded": np.reshape(np.meshgrid(nodes, nodes), (2, COUNT)),
        "survey-line": np.reshape([along, across], (2, COUNT)) + 2e-5 * random.standard_normal((2, COUNT)),
    }


def build_peer() -> Path:
    source, program = ROOT / "bench/peers/cgal_delaunay.cpp", WORK / "cgal_delaunay"
    if not program.exists() or program.stat().st_mtime < source.stat().st_mtime:
        subprocess.run(["c++", "-std=c++17", "-O3", "-DNDEBUG", source, "-o", program, "-lmpfr", "-lgmp"], check=True)
    return program


def measure(command: list) -> list[float]:
    """Seconds, triangles and the total length of the edges."""
    return [float(word) for word in run(command).output.split()]


def main() -> None:
    peer = build_peer()
    for name, sites in site_sets().items():
        sites.T.tofile(WORK / "sites.raw")
        theirs, triangles, length = measure([peer, WORK / "sites.raw", RUNS])
        ours = [TRIWEAVE, ROOT / "bench/triangulation.lua", save_sites("sites", *sites), RUNS]
        for threads in (1, 2):
            seconds, our_triangles, our_length = measure([*ours, threads])
            require_agreement("the numbers of triangles", abs(our_triangles - triangles), 0)
            require_agreement("the lengths of the edges", abs(our_length / length - 1), 1e-10)
            case = f"{name} sites, {threads} thread{'s' * (threads > 1)}"
            row(case, f"{seconds:.3f} s, CGAL {theirs:.3f} s", theirs / seconds, ">=", 1)

"""The global schemes: fairness, accuracy and time of fair-quartic, and smoothing beside a dense thin-plate spline."""

import json

import numpy as np
from scipy.interpolate import RBFInterpolator

from common import ROOT, TRIWEAVE, WORK, franke, grid_job, row, run, uniform_sites

MESHES_PER_SIZE = 20
NOISY_SETS = 10


def geometric_mean(values: np.ndarray) -> float:
    return float(np.exp(np.mean(np.log(values))))


def fairness() -> None:
    figures = json.loads(run([TRIWEAVE, ROOT / "bench" / "fairing.lua", MESHES_PER_SIZE]).output)
    (jump, error), (paper_jump, _) = figures.pop("grid")
    row("fair-quartic, 7 x 7: J over fang-mann's", f"{jump:.2f} and {paper_jump:.2f}", jump / paper_jump, "<=", 0.4)
    row("fair-quartic, 7 x 7: RMS error x 100", f"{error:.5f}", 100 * error, "<=", 1.7)
    for sites, ratios in figures.items():
        for name, values, target in zip(("J", "RMS error"), np.array(ratios).T, (0.5, 1.15)):
            spread = f"worst {values.max():.2f}, {np.sum(values > target)} of {len(values)} above"
            row(f"{sites} sites: {name} over cubic-precision's", spread, geometric_mean(values), "<=", target)


def speed() -> None:
    data = uniform_sites(100_000)
    cubic = grid_job(data, ["--scheme", "cubic-precision"], 1000)
    fair = grid_job(data, ["--scheme", "fair-quartic"], 1000, 2)
    figures = f"{fair.seconds:.2f} s and {cubic.seconds:.3f} s, {fair.megabytes:.0f} MB"
    row("100,000 sites: time over cubic-precision's", figures, fair.seconds / cubic.seconds, "<=", 30)


def denoising() -> None:
    """The dense spline gets our weight, which in its terms is 8 pi times as large."""
    axis = np.linspace(0.05, 0.95, 61)
    x, y = np.meshgrid(axis, axis)
    ours, dense, seconds = [], [], []
    for seed in range(NOISY_SETS):
        generator = np.random.default_rng(seed)
        sites = generator.random((2000, 2))
        z = franke(*sites.T) + generator.normal(0, 0.05, len(sites))
        np.save(WORK / "noisy.npy", np.column_stack([sites, z]))
        script = f"""local surface = tw.interpolate("{WORK}/noisy.npy", {{ scheme = "smoothing" }})
            local options = {{ size = {{ 61, 61 }}, extent = {{ 0.05, 0.95, 0.05, 0.95 }} }}
            print(surface.weight, surface:error(tw.fn "F1", options).rms)"""
        done = run([TRIWEAVE, "-e", script])
        weight, error = map(float, done.output.split())
        values = RBFInterpolator(sites, z, smoothing=8 * np.pi * weight)(np.column_stack([x.ravel(), y.ravel()]))
        dense.append(np.sqrt(np.mean((values - franke(x, y).ravel()) ** 2)))
        ours.append(error)
        seconds.append(done.seconds)
    spread = f"{min(ours):.4f} to {max(ours):.4f}, {np.median(seconds):.2f} s"
    row("smoothing, 2,000 noisy sites: RMS error x 100", spread, 100 * geometric_mean(ours), "<=", 1.0)
    spread = f"{min(dense):.4f} to {max(dense):.4f}"
    row("  over a dense thin-plate spline's", spread, geometric_mean(ours) / geometric_mean(dense), "<=", 1.05)


def main() -> None:
    fairness()
    speed()
    denoising()

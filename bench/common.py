"""What the parts of the benchmark share, and the program that runs them."""

import importlib
import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("TRIWEAVE_BUILD", ROOT / "build")).resolve()
WORK = BUILD / "bench"
TRIWEAVE = BUILD / "triweave"
PARTS = ["main_job", "scaling", "queries", "schemes", "reading", "triangulation", "accuracy", "fairing", "pictures"]

SCIPY_METHOD = ["--scheme", "clough-tocher", "--set", "cross=centroids", "--gradients", "global"]


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    stages: dict[str, float]


def run(command: list, repeats: int = 1, weigh: bool = True) -> Run:
    """The fastest of several runs of a whole process. Weighing it starts a second one, which takes milliseconds."""
    runs, scales = [], ["/usr/bin/time", "-f", "peak %M"] if weigh else []
    for _ in range(repeats):
        start = time.perf_counter()
        done = subprocess.run([*scales, *map(str, command)], capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
        stages = {name: float(value) for name, value in re.findall(r"^(\w+) +([\d.]+)(?: s)?$", done.stderr, re.M)}
        runs.append(Run(seconds, stages.pop("peak", 0) * 1024 / 1e6, done.stdout, stages))
    return min(runs, key=lambda each: each.seconds)


def franke(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Franke's F1."""
    return (
        0.75 * np.exp(-((9 * x - 2) ** 2 + (9 * y - 2) ** 2) / 4)
        + 0.75 * np.exp(-((9 * x + 1) ** 2) / 49 - (9 * y + 1) / 10)
        + 0.5 * np.exp(-((9 * x - 7) ** 2 + (9 * y - 3) ** 2) / 4)
        - 0.2 * np.exp(-((9 * x - 4) ** 2) - (9 * y - 7) ** 2)
    )


def save_sites(name: str, x: np.ndarray, y: np.ndarray) -> Path:
    WORK.mkdir(parents=True, exist_ok=True)
    np.save(WORK / name, np.column_stack([x, y, franke(x, y)]))
    return WORK / f"{name}.npy"


def uniform_sites(count: int) -> Path:
    return save_sites(f"uniform{count}", *np.random.default_rng(1).random((2, count)))


def grid_job(data: Path, options: list, size: int = 2000, repeats: int = 5) -> Run:
    """Our whole process from `data` to WORK/ours.npy."""
    command = [TRIWEAVE, "grid", data, "--size", f"{size}x{size}", "-o", WORK / "ours.npy", "--timings"]
    return run(command + options, repeats, weigh=size > 100)


def require_agreement(what: str, difference: float, tolerance: float) -> None:
    if not difference <= tolerance:
        sys.exit(f"{what} differ by {difference:.3g}, more than {tolerance:g}")


def row(case: str, figures: str, ratio: float, relation: str, target: float) -> None:
    """Print a measured ratio beside its target."""
    met = ratio >= target if relation == ">=" else ratio <= target
    print(f"{case:<46} {figures:<34} {ratio:>8.2f}  {relation} {target:<6g} {'' if met else 'MISSED'}", flush=True)


if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        if part not in PARTS:
            sys.exit(f"unknown part '{part}'; there are {', '.join(PARTS)}")
        print(f"\n== {part}", flush=True)
        WORK.mkdir(parents=True, exist_ok=True)
        importlib.import_module(part).main()

"""RMS errors of the defaults beside SciPy's and matplotlib's, and of the other schemes and estimators."""

import accuracy_cases
import numpy as np
from accuracy_cases import Cases, Trial
from common import ROOT, TRIWEAVE, WORK, row, run
from matplotlib.tri import CubicTriInterpolator, Triangulation, TriFinder
from scipy.interpolate import CloughTocher2DInterpolator, LinearNDInterpolator
from scipy.spatial import Delaunay

PEERS = ["SciPy", "SciPy linear", "matplotlib"]
DEFAULTS = "defaults"
CANDIDATES = [
    DEFAULTS,
    *(f"gradients={name}" for name in ("global", "planes", "polynomial", "polyharmonic")),
    "scheme=clough-tocher cross=centroids",
    *(f"scheme={name}" for name in ("clough-tocher", "cubic-precision", "powell-sabin", "side-vertex", "rational-c2", "fair-quartic")),
]

# For each peer or candidate, the RMS error of each case.
Errors = dict[str, np.ndarray]


class QhullFinder(TriFinder):
    """matplotlib's own finder is slow on lines of sites, and refuses some slivers."""

    def __init__(self, triangulation: Triangulation, delaunay: Delaunay):
        super().__init__(triangulation)
        self.delaunay = delaunay

    def __call__(self, x, y):
        return self.delaunay.find_simplex(np.column_stack([x, y]))


def peer_values(trial: Trial, with_matplotlib: bool) -> list[np.ndarray]:
    # Centred, because Qhull loses sites at large offsets.
    sites, points = trial.sites - trial.sites.mean(0), trial.points - trial.sites.mean(0)
    delaunay, bent = Delaunay(sites), np.full(len(points), np.nan)
    if with_matplotlib:
        mesh = Triangulation(*sites.T, delaunay.simplices)
        bent = CubicTriInterpolator(mesh, trial.z, "min_E", QhullFinder(mesh, delaunay))(*points.T).filled(np.nan)
    return [CloughTocher2DInterpolator(delaunay, trial.z)(points), LinearNDInterpolator(delaunay, trial.z)(points), bent]


def our_values(trials: list[Trial]) -> list[np.ndarray]:
    folder = WORK / "accuracy"
    folder.mkdir(exist_ok=True)
    for number, trial in enumerate(trials):
        np.save(folder / f"{number}-sites.npy", np.column_stack([trial.sites, trial.z]))
        np.save(folder / f"{number}-points.npy", trial.points)
    run([TRIWEAVE, ROOT / "bench/accuracy.lua", folder, len(trials), *CANDIDATES])
    return [np.load(folder / f"{number}-values.npy") for number in range(len(trials))]


def measure(cases: Cases, with_matplotlib: bool) -> Errors:
    """Errors at the points that both SciPy and our defaults find inside the hull."""
    ours, errors = iter(our_values([trial for trials in cases.values() for trial in trials])), []
    for trials in cases.values():
        misses = np.vstack([np.column_stack([*peer_values(trial, with_matplotlib), next(ours)]) - trial.truth[:, None] for trial in trials])
        inside = np.isfinite(misses[:, [0, len(PEERS)]])
        assert np.mean(inside[:, 0] != inside[:, 1]) < 0.02, "the hulls differ by more than rounding"
        errors.append(np.sqrt(np.mean(misses[inside.all(1)] ** 2, axis=0)))
    return dict(zip(PEERS + CANDIDATES, np.transpose(errors)))


def mean(ratios: np.ndarray) -> float:
    return float(np.exp(np.mean(np.log(ratios))))


def over_cubic(errors: Errors, name: str) -> np.ndarray:
    return errors[name] / errors["SciPy"]


def over_better(errors: Errors, name: str) -> np.ndarray:
    return errors[name] / np.minimum(errors["SciPy"], errors["SciPy linear"])


def target(case: str, errors: Errors, ratio, summary, most: float) -> None:
    peers = ", ".join(f"{name} {summary(ratio(errors, name)):.3g}" for name in ("SciPy", "matplotlib") if np.isfinite(errors[name]).all())
    row(case, peers, summary(ratio(errors, DEFAULTS)), "<=", most)


def print_targets(groups: dict[str, Errors]) -> None:
    print("RMS error of the defaults over SciPy's cubic; for single sets and surveys, over the better of its cubic and linear")
    if "Franke" in groups:
        target("Franke's 18 cases, geometric mean", groups["Franke"], over_cubic, mean, 0.6)
        target("Franke's 18 cases, worst", groups["Franke"], over_cubic, np.max, 1.2)
    target("10,000 sites, geometric mean", groups["10,000"], over_cubic, mean, 0.05)
    target("10,000 sites, worst function", groups["10,000"], over_cubic, np.max, 0.05)
    if "measured" in groups:
        target("measured sets, geometric mean", groups["measured"], over_cubic, mean, 0.97)
        for number, name in enumerate(accuracy_cases.MEASURED):
            target(f"  {name}", groups["measured"], over_better, lambda ratios: ratios[number], 1.1)
    target("16 surveys, geometric mean", groups["surveys"], over_better, mean, 1.1)
    target("16 surveys, worst", groups["surveys"], over_better, np.max, 1.1)


def print_candidates(groups: dict[str, Errors]) -> None:
    print("\nRMS error over the better of SciPy's cubic and linear: geometric mean (worst)")
    print(" " * 38 + "".join(f"{group:>19}" for group in groups))
    for name in PEERS + CANDIDATES:
        cells = (f"{mean(ratios):.3g} ({np.max(ratios):.3g})" for ratios in (over_better(each, name) for each in groups.values()))
        print(f"{name:<38}" + "".join(f"{'-' if 'nan' in cell else cell:>19}" for cell in cells))


def main() -> None:
    cases = {"10,000": accuracy_cases.franke_dense(), "surveys": accuracy_cases.surveys(), **accuracy_cases.further()}
    if accuracy_cases.SHARED.is_dir():
        cases = {"Franke": accuracy_cases.franke_nodes(), "measured": accuracy_cases.measured(), **cases}
    else:
        print(f"skipped: Franke's nodes and the measured sets, because {accuracy_cases.SHARED} is absent")
    # matplotlib's solver takes minutes on the other groups, and often gives up.
    groups = {group: measure(each, group in ("Franke", "10,000", "measured")) for group, each in cases.items()}
    print_targets(groups)
    print_candidates(groups)

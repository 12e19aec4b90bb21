"""A shaded picture of glacier.csv, as a whole process, beside matplotlib's refined plot_trisurf."""

import struct
import sys

from common import ROOT, TRIWEAVE, WORK, row, run

GLACIER = ROOT.parent / "shared" / "data" / "glacier.csv"


def main() -> None:
    if not GLACIER.exists():
        print("skipped: ../shared/data/glacier.csv is absent")
        return
    pictures = WORK / "ours.png", WORK / "matplotlib.png"
    ours = run([TRIWEAVE, "plot", GLACIER, "--size", "1600x1200", "-o", pictures[0]], repeats=3)
    peer = run([sys.executable, ROOT / "bench" / "peers" / "matplotlib_picture.py", GLACIER, pictures[1]], repeats=2)
    for picture in pictures:
        if struct.unpack(">II", picture.read_bytes()[16:24]) != (1600, 1200):
            sys.exit(f"{picture} is not 1600 x 1200")
    figures = f"{ours.seconds:.2f} s, matplotlib {peer.seconds:.2f} s"
    row("shaded glacier.csv, 1600 x 1200: times faster", figures, peer.seconds / ours.seconds, ">=", 5)

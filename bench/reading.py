"""Reading a CSV file, beside numpy.loadtxt."""

import time

import numpy as np
from common import TRIWEAVE, WORK, require_agreement, row, run, uniform_sites

READ = """
local least, data = math.huge, nil
for _ = 1, 3 do
  local start = tw.clock()
  data = assert(tw.read(%r))
  least = math.min(least, tw.clock() - start)
end
assert(tw.write(%r, { x = data.x, y = data.y, z = data.z }))
print(least)
"""


def main() -> None:
    sites, path = np.load(uniform_sites(1_000_000)), WORK / "sites.csv"
    for digits in ("%.6f", "%.17g"):
        np.savetxt(path, sites, fmt=digits, delimiter=",", header="x,y,z", comments="")
        ours = float(run([TRIWEAVE, "-e", READ % (str(path), str(WORK / "read.npy"))]).output)
        theirs = np.inf
        for _ in range(3):
            start = time.perf_counter()
            table = np.loadtxt(path, delimiter=",", skiprows=1)
            theirs = min(theirs, time.perf_counter() - start)
        require_agreement("the tables", np.abs(np.load(WORK / "read.npy") - table).max(), 0)
        row(f"1,000,000 rows as {digits}, speed", f"{ours:.3f} s, loadtxt {theirs:.3f} s", theirs / ours, ">=", 3)

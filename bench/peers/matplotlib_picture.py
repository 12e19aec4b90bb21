"""A 1600 x 1200 shaded picture by matplotlib's refined plot_trisurf: matplotlib_picture.py DATA.csv OUT.png"""

import sys

import matplotlib
import numpy as np

matplotlib.use("Agg")
from matplotlib import pyplot, tri  # noqa: E402

# One level less than matplotlib's default, which draws four times as many triangles.
SUBDIVISIONS = 2

data = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
x, y, z = data[np.unique(data[:, :2], axis=0, return_index=True)[1]].T
mesh, heights = tri.UniformTriRefiner(tri.Triangulation(x, y)).refine_field(z, subdiv=SUBDIVISIONS)
figure = pyplot.figure(figsize=(8, 6), dpi=200)
figure.add_subplot(projection="3d").plot_trisurf(mesh, heights, linewidth=0)
figure.savefig(sys.argv[2])

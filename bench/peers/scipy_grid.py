"""SciPy's side of the main job: DATA.npy SIZE OUT.npy."""

import sys

import numpy as np
from scipy.interpolate import CloughTocher2DInterpolator

data, size = np.load(sys.argv[1]), int(sys.argv[2])
surface = CloughTocher2DInterpolator(data[:, :2], data[:, 2])
x, y = (np.linspace(data[:, axis].min(), data[:, axis].max(), size) for axis in (0, 1))
np.save(sys.argv[3], surface(*np.meshgrid(x, y)))

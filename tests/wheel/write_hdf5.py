"""Writes two rows in the format of the Juelich archive, into the file that is named."""

import sys

import h5py
import numpy as np

columns = [("id", "i8"), ("frame", "i8"), ("x", "f8"), ("y", "f8")]
with h5py.File(sys.argv[1], "w") as file:
    file["trajectory"] = np.array([(1, 0, 0, 0), (1, 1, 0.125, 0)], columns)
    file["trajectory"].attrs["fps"] = 10

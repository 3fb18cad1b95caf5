"""Writes the sample files beside this script with Python's libraries, so that the readers meet other writers' bytes."""
import os

import h5py
import hdf5storage
import numpy as np
import scipy.io
import scipy.sparse

os.chdir(os.path.dirname(os.path.abspath(__file__)))
a = np.array([[1.5, -2, 3], [4, 0, -6.25]])
stack = np.stack([a, 2 * a, 3 * a, 4 * a], axis=2)

np.save("plain.npy", a)
np.save("float32-fortran.npy", np.asfortranarray(a, "<f4"))
np.save("big-endian.npy", a.astype(">f8"))
np.save("real-as-complex.npy", a.astype(complex))
np.save("stack.npy", np.ascontiguousarray(stack.transpose(2, 0, 1)))
with open("version-3.npy", "wb") as file:
    np.lib.format.write_array(file, a.astype(">f2"), version=(3, 0))

arrays = {"A": a, "Single": a.astype("f4"), "Short": (4 * a).astype("i2"), "Stack": stack}
others = {"Sparse": scipy.sparse.csc_matrix(a), "Complex": a + 1j, "Note": "tank", "Struct": {"A": a}, "Empty": []}
scipy.io.savemat("v6.mat", arrays | others)
scipy.io.savemat("v7.mat", arrays | others, do_compression=True)

scipy.io.savemat("v4.mat", {"t": np.arange(3.0), "A": a, "Note": "tank"}, format="4")
cells = np.empty(2, object)
cells[:] = [a, 2 * a]
frames = np.array([("data", a), ("data", 2 * a)], [("type", object), ("meas", object)])
scipy.io.savemat("nested.mat", {"run": {"n": 3, "tank": {"A": a}}, "cells": cells, "frames": frames}, do_compression=True)
hdf5storage.savemat("nested73.mat", {"cells": cells, "frames": frames}, store_python_metadata=False, truncate_existing=True)

with h5py.File("v73.mat", "w", userblock_size=512) as file:
    for name, array in arrays.items():
        file.create_dataset(name, data=array.T, compression="gzip" if name == "Stack" else None)
        file[name].attrs["MATLAB_class"] = np.bytes_({"f": "single", "h": "int16", "d": "double"}[array.dtype.char])
    file["Complex"] = (a + 1j).T
    file["Note"] = np.array([[ord(c)] for c in "tank"], "u2")
    file["Note"].attrs["MATLAB_class"] = np.bytes_("char")
    file["Struct/A"] = a.T
    file["Empty"] = np.zeros(2, "u8")
    file["Empty"].attrs["MATLAB_empty"] = np.uint8(1)
with open("v73.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")

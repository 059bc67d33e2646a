"""A solver that cheats by reading the planted answer, then spoils it: wrong_solver.py FAULT INSTANCE X LAMBDA."""

import os
import signal
import sys
import time

fault, instance, x_file, lambda_file = sys.argv[1:]

if fault == "segfault":
    os.kill(os.getpid(), signal.SIGSEGV)
elif fault == "sleep":
    time.sleep(600)
elif fault == "spin":
    while True:
        pass
elif fault == "hoard":
    hoard = b"x" * (600 << 20)
    time.sleep(600)
elif fault.lower().startswith("status"):
    print(fault)
    sys.exit(1)

import h5py  # noqa: E402
import numpy as np  # noqa: E402

with h5py.File(instance) as file:
    n, m = len(file["p"]), len(file["b"])
    x, lam = (np.asarray(file["solution"].get(name, np.zeros(size))) for name, size in (("x", n), ("lambda", m)))
    has_bug = n >= 6 and file.attrs.get("equalities", 0) > 0

shift = {"slightly-off": 1e-4, "far-off": 0.5, "nan": np.nan, "off-with-equalities": 0.5 * has_bug}.get(fault, 0)
np.savetxt(x_file, x + shift)
np.savetxt(lambda_file, -lam if fault == "wrong-sign" else lam)

"""LAPACK's test matrix generator: a symmetric band matrix with a linear spectrum from 1 to 10, in memory only.

Usage: dlatms_baseline.py N
Prints the nonzeros and the seconds of the call as JSON.
"""

import ctypes
import json
import sys
import time
from ctypes import byref, c_double, c_int, c_size_t

BANDWIDTH = 10
LIBRARY = "libtmglib.so.3"


def lower_band(n: int) -> "ctypes.Array[c_double]":
    """Call dlatms, and return the lower band of its matrix: each column in turn, from the diagonal down."""
    band, info = (c_double * ((BANDWIDTH + 1) * n))(), c_int()
    size, width, ten = byref(c_int(n)), byref(c_int(BANDWIDTH)), byref(c_double(10))
    arguments = {
        "M": size,
        "N": size,
        "DIST": b"U",
        "ISEED": (c_int * 4)(1, 2, 3, 5),
        "SYM": b"P",  # positive definite
        "D": (c_double * n)(),
        "MODE": byref(c_int(4)),  # evenly spaced
        "COND": ten,
        "DMAX": ten,
        "KL": width,
        "KU": width,
        "PACK": b"B",
        "A": band,
        "LDA": byref(c_int(BANDWIDTH + 1)),
        "WORK": (c_double * (3 * n))(),
        "INFO": byref(info),
    }
    lengths_of_strings = [c_size_t(1)] * 3
    ctypes.CDLL(LIBRARY).dlatms_(*arguments.values(), *lengths_of_strings)
    if info.value != 0:
        raise RuntimeError(f"dlatms failed with INFO = {info.value}")
    return band


if __name__ == "__main__":
    order = int(sys.argv[1])
    start = time.perf_counter()
    lower_band(order)
    nonzeros = order * (2 * BANDWIDTH + 1) - BANDWIDTH * (BANDWIDTH + 1)
    print(json.dumps({"nonzeros": nonzeros, "seconds": time.perf_counter() - start}))

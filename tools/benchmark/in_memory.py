"""Times qpforge.generate(), as in_memory.cpp does from C++. Arguments: n, and the number of instances."""

import json
import os
import sys
import time

import qpforge


def nonzeros_of(instance: qpforge.Instance) -> int:
    return instance.Q.nnz + instance.A.nnz


if __name__ == "__main__":
    os.environ.pop("QPFORGE_PROGRAM", None)  # The variable would make generate() call the program.
    n, count = map(int, sys.argv[1:])
    start = time.perf_counter()
    nonzeros = sum(nonzeros_of(qpforge.generate(n=n, seed=seed)) for seed in range(1, count + 1))
    print(json.dumps({"seconds": time.perf_counter() - start, "nonzeros": nonzeros}))

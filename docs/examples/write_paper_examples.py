"""Writes paper-1.h5 and paper-2.h5 from paper.json, and shows the least that an instance file must hold.

Usage: python write_paper_examples.py FOLDER
"""

import json
import sys
from pathlib import Path

import h5py
import numpy as np
import scipy.sparse

paper = json.loads(Path(__file__).with_name("paper.json").read_text(encoding="utf-8"))
folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
for number, example in enumerate(paper["examples"], start=1):
    # No /solution: the printed digits make the paper's optimum true only to 1e-3.
    with h5py.File(folder / f"paper-{number}.h5", "w-") as file:
        file.attrs.update({"format": "qpforge", "format_version": 1})
        for name in "Q", "A":
            matrix = scipy.sparse.csr_array(example[name], dtype=np.float64)
            group = file.create_group(name)
            group.attrs["shape"] = matrix.shape
            group["data"], group["indices"], group["indptr"] = matrix.data, matrix.indices, matrix.indptr
        for name in "p", "b":
            file[name] = np.array(example[name], dtype=np.float64)

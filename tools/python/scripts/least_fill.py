"""Bounds from below the entries of the KKT matrix's factor, under every ordering: least_fill.py FILE.h5

docs/hard-instances.md has the argument. The bound on the spectral gap uses fresh random vectors, and is wrong with a
probability below 1e-12 whatever the file holds.
"""

import math
import sys
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import eigsh

import qpforge

# A standard normal vector has a component below 1e-3 along a given direction with a probability below 1e-3.
VECTORS, LEAST_COMPONENT = 4, 1e-3
DEGREE = 100  # The degree of the Chebyshev polynomial. The gap is underestimated by about (14 / DEGREE)² / 2.


def kkt_graph(qp: qpforge.Instance) -> sp.csr_array:
    """Return the graph's largest component, without leaves. Removing vertices never adds fill."""
    blocks: Any = [[qp.Q, qp.A.T], [qp.A, None]]
    kkt: Any = sp.bmat(blocks)
    entries = sp.csr_array(kkt != 0).astype(float)
    graph = sp.csr_array(sp.triu(entries, 1) + sp.tril(entries, -1))
    inner = np.flatnonzero(graph.sum(axis=1) > 1)
    graph = graph[inner][:, inner]
    labels = connected_components(graph)[1]
    largest = np.flatnonzero(labels == np.bincount(labels, minlength=1).argmax())
    return graph[largest][:, largest]


def least_gap(graph: sp.csr_array) -> float:
    """Return a lower bound on the second eigenvalue of the normalised Laplacian."""
    roots = np.sqrt(graph.sum(axis=1))
    walk = sp.csr_array(sp.diags(1 / roots) @ graph @ sp.diags(1 / roots))
    first = roots / np.linalg.norm(roots)
    # The bound holds for any guess, and a good guess makes it sharp.
    guess = max(0.0, eigsh(walk, 2, which="LA", tol=1e-2, return_eigenvectors=False).min())

    def mapped(vectors: np.ndarray) -> np.ndarray:
        """Map the eigenvalues from -1 up to the guess onto [-1, 1], and remove the known first eigenvector."""
        image = (2 * (walk @ vectors) + (1 - guess) * vectors) / (1 + guess)
        return np.asarray(image - np.outer(first, first @ image))

    before = np.random.default_rng().standard_normal((len(roots), VECTORS))
    before -= np.outer(first, first @ before)
    current = mapped(before)
    for _ in range(DEGREE - 1):
        before, current = current, 2 * mapped(current) - before
    # The polynomial has multiplied the second eigenvector's component by its value at that eigenvalue.
    most_growth = max(1.0, np.linalg.norm(current, axis=0).max() / LEAST_COMPONENT)
    second = (math.cosh(math.acosh(most_growth) / DEGREE) * (1 + guess) - (1 - guess)) / 2
    return max(0.0, 1 - second)


if __name__ == "__main__":
    graph = kkt_graph(qpforge.load(sys.argv[1]))
    gap = least_gap(graph) if graph.shape[0] > 2 else 0.0
    separator_volume = min(1 / 3, 8 * gap / (9 * (1 + gap))) * graph.nnz
    clique = int(np.searchsorted(np.cumsum(np.sort(graph.sum(axis=1))[::-1]), separator_volume, side="right"))
    print(f"vertices: {graph.shape[0]:,}")
    print(f"spectral gap, at least: {math.floor(1e4 * gap) / 1e4}")
    print(f"clique, at least: {clique:,}")
    print(f"entries of the factor, at least: {clique * (clique + 1) // 2:,}")

"""The truth about small problems and answers, in rational arithmetic. It shares no code with the product."""

from fractions import Fraction

import numpy as np

exact = np.vectorize(lambda value: value if np.isinf(value) else Fraction(value), otypes=[object])


def largest(values):
    return max((abs(value) for value in values), default=Fraction(0))


class Truth:
    """A problem with dense Q and A, whose bounds are given as rows of C = [A; I], and the multipliers y of those."""

    def __init__(self, Q, p, A, lower, upper):
        self.Q, self.p, self.C = exact(Q), exact(p), exact(np.vstack([A, np.eye(len(p))]))
        self.lower, self.upper = exact(lower), exact(upper)

    def objective(self, x):
        x = exact(x)
        return x @ self.Q @ x / 2 + self.p @ x

    def objective_size(self, x):
        x = abs(exact(x))
        return x @ abs(self.Q) @ x / 2 + abs(self.p) @ x

    def primal(self, x):
        """Return the largest violation, and an upper bound on the size by which a criterion may divide it."""
        values, sizes = self.C @ exact(x), abs(self.C) @ abs(exact(x))
        violations = [
            max(low - value, value - high, 0) for value, low, high in zip(values, self.lower, self.upper, strict=True)
        ]
        return max(violations), 2 * max(sizes) + max(violations) + 1

    def dual(self, x, y):
        x, y = exact(x), exact(y)
        terms = abs(self.Q) @ abs(x) + abs(self.p) + abs(self.C.T) @ abs(y)
        return largest(self.Q @ x + self.p + self.C.T @ y), max(terms)

    def slacks(self, x, y):
        """Pair each multiplier with the distance from the side that it presses on: infinity for a wrong sign."""
        rows = zip(exact(y), self.C @ exact(x), self.lower, self.upper, strict=True)
        return [(abs(y), high - value if y > 0 else value - low) for y, value, low, high in rows if y != 0]

    def is_optimal(self, x, y):
        return self.primal(x)[0] == 0 and self.dual(x, y)[0] == 0 and all(slack == 0 for _, slack in self.slacks(x, y))


def eliminate(rows, columns):
    """Apply Gauss-Jordan elimination in place to the first `columns` columns, and return the pivots' columns."""
    pivots = []
    for column in range(columns):
        done = len(pivots)
        if (found := next((i for i in range(done, len(rows)) if rows[i][column] != 0), None)) is None:
            continue
        rows[[done, found]] = rows[[found, done]]
        rows[done] = rows[done] / rows[done][column]
        for i in set(range(len(rows))) - {done}:
            rows[i] = rows[i] - rows[i][column] * rows[done]
        pivots.append(column)
    return pivots


def has_a_solution(A, b):
    rows = exact(np.c_[A, b])
    rank = len(eliminate(rows, A.shape[1]))
    return all(row[-1] == 0 for row in rows[rank:])


def is_semidefinite(Q):
    Q = exact(Q)
    while len(Q):
        if Q[0, 0] < 0 or (Q[0, 0] == 0 and any(Q[0])):
            return False
        Q = Q[1:, 1:] - (np.outer(Q[1:, 0], Q[0, 1:]) / Q[0, 0] if Q[0, 0] else 0)
    return True

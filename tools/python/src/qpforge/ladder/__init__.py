"""qpforge-ladder: runs solvers over sizes and rank counts."""

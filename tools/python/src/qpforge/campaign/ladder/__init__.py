"""Ladders, which run solvers on one recipe at growing sizes and numbers of ranks."""

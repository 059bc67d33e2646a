"""qpforge-stress: runs solvers on hard instances and reports where they go wrong."""

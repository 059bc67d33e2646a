"""The built-in solvers, each named after its file. docs/solvers.md says what such a file defines."""

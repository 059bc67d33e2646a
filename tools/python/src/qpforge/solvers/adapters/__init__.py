"""The built-in solvers, each named after its file. docs/adapters.md says what such a file defines."""

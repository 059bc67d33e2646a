"""qpforge-ladder: runs an MPI solver over sizes and rank counts."""

"""qpforge-plot: pictures of an instance of any size."""

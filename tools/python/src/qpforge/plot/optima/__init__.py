"""Each family's optimum, drawn as its users would."""

"""The pictures of the structured families' optima, each drawn as is usual in that family's field."""

"""Tables, charts and pages, made from the records of a journal alone."""

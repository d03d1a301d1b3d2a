"""The tables of a case file, as records."""

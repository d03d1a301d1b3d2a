"""Computed values beside published ones. Run one source with `python -m validation.NAME`."""

"""The laminated shell, its core and their solvers."""

"""Speed beside other tools. Run one with `python -m benchmarks.NAME`."""

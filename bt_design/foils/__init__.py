"""Section shapes and polars."""

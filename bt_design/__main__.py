"""`python -m bt_design` is the bt-design command."""

from bt_design.cli import main

if __name__ == "__main__":
    main(prog_name="bt-design")

"""`python -m snob_modern` is the `snob` command."""

from snob_modern.cli import main

if __name__ == "__main__":
    main()

"""`python -m kdf9` is the `kdf9` command."""

from kdf9.cli import main

if __name__ == "__main__":
    main()

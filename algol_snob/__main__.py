"""`python -m algol_snob` is the `algol-snob` command."""

from algol_snob.cli import main

main()

"""The ALGOL library: files of declarations that stand in a block around every program."""

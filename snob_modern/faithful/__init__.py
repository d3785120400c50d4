"""The search of the 1970 paper, step for step as the ALGOL Snob makes it."""

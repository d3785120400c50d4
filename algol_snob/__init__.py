"""Snob in ALGOL 60, running on the emulated KDF9."""

"""The KDF9 processor and its Director."""

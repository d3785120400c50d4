"""The checker: from the syntax tree to the checked tree, or to the first mistake in it."""

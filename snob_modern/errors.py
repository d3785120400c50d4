"""Everything that the package raises on purpose."""


class SnobError(ValueError):
    """The root of the family. `str(error)` names the place, the cause and, if any, the remedy."""


class UnsuitableData(SnobError):
    """A sound table that the chosen method cannot take."""

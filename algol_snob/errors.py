"""Everything that the package raises on purpose."""


class AlgolSnobError(Exception):
    """The root of the family. `str(error)` is a complete message for the user."""


class JobRefused(AlgolSnobError):
    """The table, tape or settings cannot be given to the KDF9."""


class JobFailed(AlgolSnobError):
    """The ALGOL program stopped before it had finished, or the port disagrees with it."""

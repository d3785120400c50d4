"""`snob score`: judge a classification that the table already holds."""

from snob_modern.cli.flags import By, MeasureFlag, Outputs, Source


def score(source: Source, outputs: Outputs, by: By, measure: MeasureFlag = "auto") -> None:
    """Give the message length of the classes in a column."""
    from snob_modern.cli.console import progress
    from snob_modern.cli.job import deliver, load

    loaded = load(source, outputs, by=by)
    assert loaded.given is not None

    from snob_modern import scoring

    with progress("Scoring"):
        chosen = scoring.choose_measure(loaded.table, measure)
        result = scoring.score(loaded.table, loaded.given.codes, chosen)
    deliver(
        result, loaded, outputs, method=f"The classes in {loaded.given.name}", given=loaded.given
    )

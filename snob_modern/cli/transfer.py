"""`snob transfer`: Banfield and Bassill's transfer algorithm, AS 113."""

from typing import Annotated, Literal

from typer import Option

from snob_modern.cli.flags import MeasureFlag, Outputs, Seed, Source
from snob_modern.errors import SnobError

Classes = Annotated[
    int | None, Option(metavar="K", help="The number of classes.", show_default=False)
]
CriterionFlag = Annotated[
    Literal["squares", "determinant", "predictive", "message"],
    Option(help="What the transfers and swops improve."),
]
Starts = Annotated[int, Option(metavar="N", help="Keep the best of N random starts.")]
StartBy = Annotated[
    str | None,
    Option(metavar="COLUMN", help="Start from the classes in a column.", show_default=False),
]
Swops = Annotated[bool, Option(help="Make the swop phase, which tries every pair of things.")]


def transfer(
    source: Source,
    outputs: Outputs,
    classes: Classes = None,
    criterion: CriterionFlag = "squares",
    starts: Starts = 10,
    start_by: StartBy = None,
    swops: Swops = True,
    measure: MeasureFlag = "auto",
    seed: Seed = 1,
) -> None:
    """Find K classes by transfers and swops (Algorithm AS 113)."""
    from snob_modern.cli.console import progress
    from snob_modern.cli.job import deliver, load

    if classes is None and start_by is None:
        raise SnobError("give the number of classes with --classes K, or a start with --start-by")
    loaded = load(source, outputs, by=start_by)

    from snob_modern.rivals.accounts import moves_record, moves_text
    from snob_modern.rivals.transfer import run_transfer
    from snob_modern.scoring import choose_measure

    with progress("Classifying") as update:
        found = run_transfer(
            loaded.table,
            classes,
            criterion,
            measure=choose_measure(loaded.table, measure),
            seed=seed,
            starts=starts,
            start=loaded.given.codes if loaded.given else None,
            swops=swops,
            progress=update,
        )
    deliver(
        found.classification,
        loaded,
        outputs,
        extra=moves_record(found),
        text=moves_text(found),
        method=f"AS 113, criterion {criterion}",
    )

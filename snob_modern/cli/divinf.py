"""`snob divinf`: Lance and Williams's monothetic division."""

from typing import Annotated

from typer import Option

from snob_modern.cli.flags import MeasureFlag, Outputs, Source

Groups = Annotated[
    int | None, Option(metavar="N", min=1, help="Stop at N groups.", show_default=False)
]
RuleFlag = Annotated[
    int | None,
    Option(
        "--rule",
        metavar="1|2",
        min=1,
        max=2,
        help="Divide next the group of greatest fall (1), or of most information (2). "
        "Default 2, or 1 with --significance.",
        show_default=False,
    ),
]
Significance = Annotated[
    float | None,
    Option(
        metavar="P",
        help="Stop when no chi-square is significant at this level, such as 0.01.",
        show_default=False,
    ),
]
Recode = Annotated[
    bool,
    Option("--recode", help="Take many states or missing values, as a 0/1 column for each state."),
]
UnusedSeed = Annotated[int, Option("--seed", metavar="N", help="DIVINF draws nothing at random.")]


def divinf(
    source: Source,
    outputs: Outputs,
    groups: Groups = None,
    rule: RuleFlag = None,
    significance: Significance = None,
    recode: Recode = False,
    measure: MeasureFlag = "auto",
    seed: UnusedSeed = 1,
) -> None:
    """Divide binary data into a key, by Lance and Williams's DIVINF.

    With neither --groups nor --significance, it stops where the message is shortest.
    """
    from snob_modern.cli.console import notice, progress
    from snob_modern.cli.job import deliver, load

    loaded = load(source, outputs)

    from snob_modern.rivals.accounts import hierarchy_record, key_text
    from snob_modern.rivals.divinf import divide
    from snob_modern.scoring import choose_measure

    with progress("Dividing"):
        found = divide(
            loaded.table,
            choose_measure(loaded.table, measure),
            groups=groups,
            rule=rule,
            significance=significance,
            recode=recode,
        )
    for text in found.notices:
        notice(text)
    deliver(
        found.classification,
        loaded,
        outputs,
        extra=hierarchy_record(found),
        text=key_text(found),
        method="DIVINF",
        findings=found,
    )

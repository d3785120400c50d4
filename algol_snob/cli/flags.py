"""The flags that choose the machine and the compiler. This module imports nothing heavy."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from algol_snob.errors import JobRefused
from kdf9.cli.options import CORE_WORDS, Core, Software

Printer = Annotated[
    Path | None,
    Option(
        "--printer", metavar="OUT.txt", help="Save the line-printer report; - shows it instead."
    ),
]


@dataclass(frozen=True)
class Installation:
    """The KDF9 that a job runs on."""

    core: Core = CORE_WORDS
    compiler: Annotated[
        Literal["kidsgrove"] | None,
        Option("--compiler", help="Compile Snob with the 1960s Kidsgrove compiler, not ours."),
    ] = None
    software: Software = None

    @property
    def kidsgrove(self) -> Path | None:
        """Where the Kidsgrove compiler is, if it is wanted."""
        if self.compiler is None:
            return None
        if self.software is None:
            raise JobRefused(
                "--compiler kidsgrove needs --software DIR: your copy of the ee9 distribution, "
                "published at https://github.com/mariocki/KDF9"
            )
        return Path(self.software)

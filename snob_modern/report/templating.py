"""Jinja, set up so that users' text stays text."""

from importlib.resources import files
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from snob_modern.output.text import counted, harmless, measured
from snob_modern.report.looks import look
from snob_modern.report.wording import abridged, number, percent

HOME = "snob_modern.report"


def environment(package: str = HOME) -> Environment:
    """The `templates` of a package, which may also import the report's own macros."""
    found = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader(HOME)]),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    found.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    found.globals["look"] = look
    found.filters.update(
        counted=counted,
        measured=measured,
        abridged=abridged,
        number=number,
        percent=percent,
    )
    return found


def assets(package: str, *names: str) -> Markup:
    """Files from a package's `assets`, joined, to go into the page as they are."""
    folder = files(package) / "assets"
    return Markup("\n".join((folder / name).read_text(encoding="utf-8") for name in names))


def _shown(value: Any) -> Any:
    """Control codes are spelt out. A bare float is a coordinate, and needs few digits."""
    if isinstance(value, float):
        return f"{value:.2f}".rstrip("0").rstrip(".")
    if isinstance(value, str) and not isinstance(value, Markup):
        return harmless(value).encode(errors="replace").decode()
    return value

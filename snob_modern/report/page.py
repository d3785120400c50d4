"""The page as a whole: which sections it has, and in what order."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from jinja2 import Environment
from markupsafe import Markup

from snob_modern.reading.groups import Groups
from snob_modern.report.against import against
from snob_modern.report.looks import SHAPES
from snob_modern.report.nits import budget
from snob_modern.report.profiles import cards, profiles
from snob_modern.report.replay import replay_data
from snob_modern.report.rivals import length_curves, tree
from snob_modern.report.story import story_of
from snob_modern.report.templating import HOME, assets, environment
from snob_modern.result import Classification
from snob_modern.rivals.findings import Comparison, FuzzyClasses, Hierarchy


class Fact(NamedTuple):
    """A headline figure."""

    value: str
    label: str


class Section(NamedTuple):
    anchor: str
    name: str
    """A word or two, for the menu."""
    body: Markup

    @classmethod
    def render(cls, templates: Environment, anchor: str, name: str, **context: Any) -> "Section":
        """From the template that is named for its anchor."""
        return cls(anchor, name, Markup(templates.get_template(f"{anchor}.html").render(context)))


@dataclass(frozen=True)
class Annex:
    """What the computer that made the classification adds to the page.

    Its script comes after assets/replay.js, and may follow or move `replay`. The position of that
    is 0 at the start, n at the end of iteration n, and one more at the result.
    """

    facts: Sequence[Fact]
    panel: Markup
    """Shown beside the replay."""
    sections: Sequence[Section]
    style: Markup
    script: Markup


def render_report(
    result: Classification,
    *,
    title: str,
    known: Groups | None = None,
    method: str = "Snob",
    findings: object = None,
    class_names: Sequence[str] = (),
    annex: Annex | None = None,
) -> str:
    """The HTML of the report. A rival method's `findings` add a section of their own."""
    templates = environment()
    templates.globals.update(result=result, table=result.table, class_names=class_names)
    story = story_of(result, findings, timed=annex is not None)
    data, described = replay_data(result, story, known), profiles(result)

    def section(anchor: str, name: str, **context: Any) -> Section:
        return Section.render(templates, anchor, name, **context)

    sections = []
    if isinstance(findings, Hierarchy):
        sections.append(section("tree", "Tree", hierarchy=findings, tree=tree(findings)))
    elif isinstance(findings, FuzzyClasses):
        sections.append(section("curves", "Curves", found=findings, charts=length_curves(findings)))
    elif isinstance(findings, Comparison):
        sections.append(section("ranking", "Ranking", comparison=findings, known=known))
    replay = "Replay" if len(story.steps) > 1 else "Plot"
    sections += [
        section("replay", replay, story=story, data=data, known=known, annex=annex),
        section("nits", "Nits", budget=budget(result)),
    ]
    if result.n_classes > 1:
        sections.append(section("classes", "Classes", cards=cards(result), profiles=described))
    sections.append(section("diagnostics", "Diagnostics", profiles=described))
    if known:
        sections.append(section("against", "Known groups", cross=against(result.labels, known)))
    return templates.get_template("page.html").render(
        title=title,
        method=method,
        sections=[*sections, *(annex.sections if annex else ())],
        annex=annex,
        shapes=SHAPES,
        style=assets(HOME, "page.css", "figures.css", "print.css"),
        script=assets(HOME, "scatter.js", "replay.js"),
    )

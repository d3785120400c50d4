"""The console's two colour schemes. Text is marked with a role, and a scheme gives it a style."""

from rich.console import Console
from rich.theme import Theme as Styles
from textual.theme import Theme

_DARK = Theme(
    name="kdf9-dark",
    primary="#6cb6ff",
    secondary="#7ee0c3",
    accent="#ffc857",
    warning="#ffc857",
    error="#ff7b72",
    success="#7ee0a0",
    foreground="#e3e8ef",
    background="#10151c",
    surface="#171e28",
    panel="#263242",
    variables={"faint": "#8493a6", "band": "#2c3a4f", "on-bright": "#10151c", "rule": "#3a4a60"},
)
_LIGHT = Theme(
    name="kdf9-light",
    primary="#0b57b0",
    secondary="#0a6e5a",
    accent="#ffcf4d",
    warning="#9a4a00",
    error="#c0241c",
    success="#1a7337",
    foreground="#1b2027",
    background="#ffffff",
    surface="#f6f4ee",
    panel="#e2e0d8",
    dark=False,
    variables={"faint": "#636d7a", "band": "#fdf0c4", "on-bright": "#ffffff", "rule": "#b5b8bd"},
)


def _styles(theme: Theme) -> Console:
    faint, band, on_bright = (theme.variables[name] for name in ("faint", "band", "on-bright"))
    roles = {
        "faint": faint,
        "comment": f"italic {faint}",
        "keyword": f"bold {theme.primary}",
        "name": f"{theme.primary}",
        "number": f"{theme.secondary}",
        "string": f"{theme.success}",
        "changed": f"bold {theme.warning}",
        "alarm": f"bold {theme.error}",
        "typed": f"{theme.error}",
        "this_line": f"on {band}",
        "this_order": f"bold #10151c on {theme.accent}",
        "cursor": f"bold {on_bright} on {theme.primary}",
        "good_news": f"bold {on_bright} on {theme.success}",
        "bad_news": f"bold {on_bright} on {theme.error}",
    }
    return Console(theme=Styles(roles))


THEMES = (_DARK, _LIGHT)
STYLES = {theme.name: _styles(theme) for theme in THEMES}

"""Names and numbers as the page shows them."""


def abridged(name: str, most: int = 40) -> str:
    """A long name loses its middle, since long names often differ only at the end."""
    if len(name) <= most:
        return name
    tail = most // 3
    return f"{name[: most - tail - 1]}…{name[-tail:]}"


def number(value: float, places: int = 0) -> str:
    """With commas between the thousands and a true minus sign."""
    text = f"{value:z,.{places}f}" if abs(value) < 1e13 else f"{value:.3g}"
    return text.replace("-", "−")


def percent(share: float, places: int = 0) -> str:
    return f"{number(100 * share, places)}%"

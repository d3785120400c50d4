"""KDF9 time, for people."""


def duration(microseconds: float) -> str:
    """`42.0 s`, `3 min 05 s` or `2 h 10 min`."""
    seconds = round(microseconds / 1e6)
    if seconds < 60:
        return f"{microseconds / 1e6:.1f} s"
    if seconds < 3600:
        return f"{seconds // 60} min {seconds % 60:02} s"
    return f"{seconds // 3600} h {seconds // 60 % 60:02} min"

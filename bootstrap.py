"""Run a command in the project's own environment, setting that up first if need be.

    python bootstrap.py algol-snob check tapes/penguins.csv --against species
    python bootstrap.py pytest

The environment is the folder .venv beside this file. Only Python 3.11 or later is needed.
"""

import hashlib
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = str(ENVIRONMENT / ("Scripts" if sys.platform == "win32" else "bin"))
OWN_COMMANDS = {"kdf9", "snob", "algol-snob"}


def install(requirement: str) -> None:
    """Install the project, unless it has been since pyproject.toml last changed."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed{requirement.strip('.')}"
    if stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    print(f"Setting up {ENVIRONMENT}; this happens once.", file=sys.stderr)
    if not shutil.which("pip", path=SCRIPTS):
        venv.create(ENVIRONMENT, with_pip=True)
    python = shutil.which("python", path=SCRIPTS) or "python"
    pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", requirement], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's reasons are above.")
    stamp.write_text(wanted, encoding="ascii")


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0].startswith("-"):
        print(__doc__)
        return 0 if arguments[:1] in (["-h"], ["--help"]) else 2
    install("." if arguments[0] in OWN_COMMANDS else ".[dev]")
    command = shutil.which(arguments[0], path=SCRIPTS)
    if command is None:
        sys.exit(f"There is no command {arguments[0]!r} in {SCRIPTS}.")
    return subprocess.call([command, *arguments[1:]])


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is what an older Python meets
        sys.exit("This project needs Python 3.11 or later.")
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)

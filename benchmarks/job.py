"""Host time for the ALGOL Snob, as whole warm `algol-snob` processes, and for `--help`.

    python benchmarks/job.py

The peer is the port, which makes the same run. It exits 1 if a target is missed.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

TAPES = Path(__file__).parents[1] / "tapes"
BINARY_SECONDS, HELP_SECONDS = 10, 0.5


def best_of_three(module, *arguments):
    """The least time that a command takes, after one run to warm it, and what it printed."""
    times = []
    for _ in range(4):
        start = time.perf_counter()
        output = subprocess.check_output([sys.executable, "-m", module, *arguments])
        times.append(time.perf_counter() - start)
    return min(times[1:]), output


def classify(name, groups):
    flags = "run", TAPES / f"{name}.csv", "--ignore", groups, "--json"
    algol, output = best_of_three("algol_snob", *flags)
    port, _ = best_of_three("snob_modern", *flags, "--faithful")
    kdf9 = json.loads(output)["kdf9"]
    print(
        f"| {name} | {kdf9['orders'] / 1e6:.0f} million | {kdf9['elapsed_us'] / 60e6:.1f} min "
        f"| {algol:.1f} s | {port:.1f} s | {algol / port:.1f} |"
    )
    return algol


def main():
    print("| Table | Orders | KDF9 time | algol-snob | snob --faithful | Ratio |")
    classify("penguins", "species")
    binary = classify("binary_200x80", "group")
    helps = [best_of_three(m, "run", "--help")[0] for m in ("kdf9", "snob_modern", "algol_snob")]
    print(f"\nThe slowest `run --help` takes {max(helps):.2f} s.")
    return binary > BINARY_SECONDS or max(helps) > HELP_SECONDS


if __name__ == "__main__":
    sys.exit(main())

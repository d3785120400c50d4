"""Time the emulator against ee9, as whole processes, and time its start.

    EE9=path/to/ee9 python benchmarks/emulator.py [--rounds 3]

The two take turns, and the best time of each is kept, since
other work on the host can only slow a run. It exits 1 if a target is missed.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))
from tests.ee9 import EE9, run_ee9

PROGRAMS = Path(__file__).parent.parent / "tests" / "kdf9" / "programs"
LEAST_RATIO, WARM_SECONDS, COLD_SECONDS = 2, 1.5, 30


def run_ours(name, folder):
    """The seconds taken by `kdf9 run`, with its cache in `folder`, and its order count."""
    state = Path(folder) / "state.json"
    command = [sys.executable, "-m", "kdf9", "run", PROGRAMS / f"{name}.bin", "--state", state]
    start = time.perf_counter()
    environment = {**os.environ, "NUMBA_CACHE_DIR": folder}
    subprocess.run(command, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start, json.loads(state.read_bytes())["orders"]


def compare(name, folder, rounds):
    """Print one line of the table, and give the ratio of speeds if there is a peer."""
    ours, theirs = [], []
    for _ in range(rounds):
        seconds, orders = run_ours(name, folder)
        ours.append(seconds)
        if EE9:
            run = run_ee9((PROGRAMS / f"{name}.bin").read_bytes(), timeout=300)
            assert run.orders == orders
            theirs.append(run.seconds)
    ratio = min(theirs) / min(ours) if EE9 else None
    against = f"; ee9 {min(theirs):5.2f} s; {ratio:.1f} times as fast" if EE9 else ""
    print(f"{name:12} {min(ours):5.2f} s, {orders / min(ours) / 1e6:3.0f}M orders/s{against}")
    return ratio


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    if not EE9:
        print("No comparison with ee9: set EE9 to the path of its executable.")
    with tempfile.TemporaryDirectory() as folder:
        cold = run_ours("subroutines", folder)[0]
        warm = min(run_ours("subroutines", folder)[0] for _ in range(rounds))
        print(f"first run {cold:.1f} s; warm start {warm:.2f} s")
        ratios = [compare(f"bench_{kind}", folder, rounds) for kind in ("int", "float", "array")]
    fast = all(ratio is None or ratio >= LEAST_RATIO for ratio in ratios)
    return 0 if fast and warm < WARM_SECONDS and cold < COLD_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())

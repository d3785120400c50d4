"""Time the emulator against ee9, as whole processes, and time its start.

    EE9=path/to/ee9 python benchmarks/emulator.py [--rounds 3] [--processor-time]

The two take turns, and the best time of each is kept, since other work on the host can only slow a
run. It exits 1 if a target is missed.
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


def children_seconds():
    times = os.times()
    return times.children_user + times.children_system


def run_ours(name, folder):
    """Run `kdf9 run` with its cache in `folder`, and give its order count."""
    state = Path(folder) / "state.json"
    command = [sys.executable, "-m", "kdf9", "run", PROGRAMS / f"{name}.bin", "--state", state]
    environment = {**os.environ, "NUMBA_CACHE_DIR": folder}
    subprocess.run(command, env=environment, check=True, capture_output=True)
    return json.loads(state.read_bytes())["orders"]


def run_theirs(name):
    return run_ee9((PROGRAMS / f"{name}.bin").read_bytes(), timeout=300).orders


def timed(clock, run, *arguments):
    start = clock()
    orders = run(*arguments)
    return clock() - start, orders


def compare(name, folder, rounds, clock):
    """Print one line of the table, and say whether the target is met."""
    ours, theirs = [], []
    for _ in range(rounds):
        ours.append(timed(clock, run_ours, name, folder))
        if EE9:
            theirs.append(timed(clock, run_theirs, name))
    seconds, orders = min(ours)
    line = f"{name:12} {seconds:5.2f} s, {orders / seconds / 1e6:3.0f}M orders/s"
    if not EE9:
        print(line)
        return True
    their_seconds, their_orders = min(theirs)
    print(f"{line}; ee9 {their_seconds:5.2f} s; {their_seconds / seconds:.1f} times as fast")
    return orders == their_orders and their_seconds / seconds >= LEAST_RATIO


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--processor-time", action="store_true", help="for a busy host")
    options = parser.parse_args()
    clock = children_seconds if options.processor_time else time.perf_counter
    if not EE9:
        print("No comparison with ee9: set EE9 to the path of its executable.")
    with tempfile.TemporaryDirectory() as folder:
        cold, *warm = (timed(clock, run_ours, "subroutines", folder)[0] for _ in range(4))
        print(f"first run {cold:.1f} s; warm start {min(warm):.2f} s")
        names = "bench_int", "bench_float", "bench_array"
        met = [compare(name, folder, options.rounds, clock) for name in names]
    return 0 if all(met) and min(warm) < WARM_SECONDS and cold < COLD_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())

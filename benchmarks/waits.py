"""What a newcomer waits for, in a fresh clone and with an empty compile cache.

    python benchmarks/waits.py {minimize,tables,quick} [CHECKOUT ...] [--repeats 3]

This repository and any other checkouts take turns, each at its last commit. The packages are those
of the Python that runs this file, so installing is not counted. Keep the machine idle.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from bbolab.locations import ROOT

FIRST_CALL = """\
import bbolab
problem = bbolab.problem("cec2013", 7, dim=30)
bbolab.minimize(problem, method="de-bbo", budget=150_000, seed=1)
"""
COMMANDS = {
    "minimize": ["-c", FIRST_CALL],
    "tables": ["-m", "bbolab", "reproduce", "tables"],
    "quick": ["-m", "bbolab", "reproduce", "quick"],
}


def seconds(checkout: Path, words: list[str]) -> float:
    """From the start of Python to its end."""
    with tempfile.TemporaryDirectory() as scratch:
        clone = Path(scratch, "clone")
        subprocess.run(
            ["git", "clone", "--quiet", checkout, clone], check=True, capture_output=True
        )
        own = {"PYTHONPATH": str(clone / "src"), "BBOLAB_CACHE": f"{scratch}/cache"}
        environment = os.environ | own | {"PYTHONDONTWRITEBYTECODE": ""}
        start = time.perf_counter()
        done = subprocess.run(
            [sys.executable, *words], cwd=clone, env=environment, capture_output=True, check=False
        )
        if done.returncode:
            sys.exit(done.stderr.decode())
        return time.perf_counter() - start


def main() -> None:
    """Print each checkout's times and their median."""
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("what", choices=COMMANDS)
    parser.add_argument("checkouts", nargs="*", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    given = parser.parse_args()
    checkouts = [ROOT, *given.checkouts]
    rounds = [[seconds(c, COMMANDS[given.what]) for c in checkouts] for _ in range(given.repeats)]
    for checkout, times in zip(checkouts, zip(*rounds, strict=True), strict=True):
        print(f"{checkout}: {median(times):.1f} s ({', '.join(f'{t:.1f}' for t in times)})")


if __name__ == "__main__":
    main()

"""One whole paper on a Slurm of three nodes, unattended, through a series of mishaps.

python benchmarks/cluster.py [ma2015]

It needs root and the packages that `.ci/run` installs; see `slurm_cluster.py`. The workflow uses
the Slurm profile as it is. The exit status is 0 if every mishap happened and the result equals the
archive byte for byte.
"""

import argparse
import subprocess
import sys
import time
from collections import Counter
from functools import partial
from pathlib import Path

from slurm_cluster import Cluster, running

from bbolab.locations import ARCHIVE
from bbolab.studies.catalogue import PAPERS

OUTAGE_SECONDS = 90  # longer than two of the workflow's looks at the queue


def preempt(cluster: Cluster, node: str) -> str:
    """The node's jobs end, and Slurm does not queue them again."""
    cluster.preempt(node)
    return f"the jobs on {node} were preempted"


def lose(cluster: Cluster, node: str) -> str:
    """The node goes down for good."""
    cluster.crash(node)
    return f"{node} went down"


def restart(cluster: Cluster, node: str) -> str:
    """Jobs are preempted first, so that others start just as slurmctld goes away."""
    cluster.preempt(node)
    cluster.stop("near")
    time.sleep(OUTAGE_SECONDS)
    cluster.start("near")
    cluster.wait_until(partial(cluster.root, "sinfo", check=False))
    return f"the jobs on {node} were preempted, and slurmctld was away for {OUTAGE_SECONDS} s"


# Each happens when this share of the runs is done.
MISHAPS = {0.05: preempt, 0.15: preempt, 0.25: restart, 0.55: lose, 0.7: preempt}


def differences(made: Path, paper: str) -> tuple[int, list[str]]:
    """How many of the archive's runs, tables and figures there are, and those that differ."""
    results, figures = ARCHIVE / paper, ARCHIVE.parents[1] / "figures/archive" / paper
    tracked = [results / "runs.csv", results / "cells.csv", *results.glob("table*.md")]
    pairs = [(path, made / "results/full" / paper / path.name) for path in tracked]
    pairs += [(path, made / "figures/full" / paper / path.name) for path in figures.glob("*.png")]
    return len(pairs), [a.name for a, b in pairs if a.read_bytes() != b.read_bytes()]


def main() -> None:
    """Run the paper, cause the mishaps, and compare."""
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("paper", nargs="?", default="ma2015", choices=PAPERS)
    paper = parser.parse_args().paper
    runs = len((ARCHIVE / paper / "runs.csv").read_bytes().splitlines()) - 1
    words = (paper, "--profile", "slurm", "--default-resources", "slurm_partition=scavenge")
    with running() as cluster:
        folder, began, to_come = cluster.new_folder(), time.monotonic(), dict(MISHAPS)
        command = (*cluster.as_user(folder), sys.executable, "-m", "bbolab", "reproduce", *words)
        workflow = subprocess.Popen(command)
        while to_come and workflow.poll() is None:
            time.sleep(5)
            done = sum(1 for _ in folder.glob("results/records/*/*/*.json"))
            if done >= min(to_come) * runs and (busy := cluster.jobs("%N", "--states=RUNNING")):
                print("MISHAP:", to_come.pop(min(to_come))(cluster, busy[0]), flush=True)
        if workflow.wait() or to_come:
            sys.exit("The workflow failed, or ended before all mishaps had happened.")
        minutes = (time.monotonic() - began) / 60
        ends = Counter(cluster.jobs("%T", "--states=all"))
        count, different = differences(folder, paper)
    print(f"{minutes:.1f} min; jobs:", ", ".join(f"{n} {end}" for end, n in sorted(ends.items())))
    print(f"{count - len(different)} of {count} files equal the archive's", *different)
    sys.exit(bool(different) or not {"PREEMPTED", "NODE_FAIL"} <= ends.keys())


if __name__ == "__main__":
    main()

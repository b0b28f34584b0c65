"""Finding the runs that have no intact record, giving each to one job, and the jobs to waves."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bbolab.plan.packing import Need, Pack, Run, pack_runs
from bbolab.plan.request import Request
from bbolab.records.store import Store

# Snakemake's every round walks all jobs in its graph, and starting a job costs the square of its
# inputs. So it is shown one wave of jobs at a time on each track. While one track waits for the
# last runs of its wave, the other keeps the cores busy.
TRACKS = 2
SMALLEST_WAVE, LARGEST_WAVE = 250, 2000


@dataclass(frozen=True)
class Jobs:
    """The jobs of runs, each known by the file that it makes.

    Snakemake is shown only the missing runs, so going on after a stop costs what is left to do.
    """

    singles: dict[str, Run]  # by their records
    packs: dict[str, Pack]  # by their flags
    damaged: list[Path]
    waves: list[list[str]]

    @cached_property
    def runs(self) -> list[Run]:
        """All that is to be run."""
        return [*self.singles.values(), *(run for p in self.packs.values() for run in p.runs)]

    @cached_property
    def experiments(self) -> set[str]:
        """The keys of the experiments that lack a run."""
        return {run.experiment.key for run in self.runs}

    @property
    def tracks(self) -> list[range]:
        """The numbers of each track's waves."""
        count = len(self.waves)
        return [range(first, count, TRACKS) for first in range(min(TRACKS, count))]

    def runs_of(self, file: str) -> list[Run]:
        """The runs of the job that makes a file."""
        if file in self.singles:
            return [self.singles[file]]
        return self.packs[file].runs if file in self.packs else []


def plan_jobs(
    store: Store, needs: Iterable[tuple[int | None, list[Need]]], request: Request
) -> Jobs:
    """`needs` come in groups with their runs per job. With None, a job's file is the record."""
    singles: dict[str, Run] = {}
    packs: list[Pack] = []
    damaged_files: list[Path] = []
    seen: dict[tuple[str, str], int] = {}
    for runs_per_job, some in needs:
        packed: list[Run] = []
        for experiment, runs in some:
            name = experiment.key, experiment.code
            new = range(seen.get(name, 0) + 1, runs + 1)
            seen[name] = max(runs, seen.get(name, 0))
            absent, damaged = (new, []) if request.force else store.survey(experiment, new)
            folder = str(store.folder(experiment))
            if runs_per_job is None:
                singles |= {f"{folder}/{k}.json": Run(experiment, k) for k in absent}
            else:
                packed += [Run(experiment, k) for k in absent]
            # A damaged record exists, so Snakemake would not make it: it needs a pack.
            packed += [Run(experiment, k) for k in damaged]
            damaged_files += [store.path(experiment, k) for k in damaged]
        packs += pack_runs(packed, runs_per_job or 1, request.force)
    flags = {str(request.folder / f"pack{k}.done"): pack for k, pack in enumerate(packs, 1)}
    return Jobs(singles, flags, damaged_files, _waves([*singles, *flags], request.parallel))


def _waves(files: list[str], parallel: int) -> list[list[str]]:
    """Deal the jobs out in turn, so that the first waves predict the time of the rest."""
    size = min(max(SMALLEST_WAVE, 16 * parallel), LARGEST_WAVE)
    count = math.ceil(len(files) / size)
    return [files[first::count] for first in range(count)]

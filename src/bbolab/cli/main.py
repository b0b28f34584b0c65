"""The `bbolab` command."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

from bbolab import cache, locations
from bbolab.cli import new as starting
from bbolab.cli import versions
from bbolab.refusal import RefusalError, unknown
from bbolab.user import new

PROFILES = locations.WORKFLOW / "profiles"
CLUSTERS = ("slurm", "generic")  # the profiles that --profile finds by name
REPRODUCE_HELP = """\
usage: bbolab reproduce [target ...] [snakemake options]

Runs the workflow in this folder, on all cores. It writes results/ and figures/.

targets:
{targets}

some options (all others go to Snakemake too):
  --cores N               use N cores
  --dry-run               only count what is to do
  --config KEY=VALUE ...  select papers, tables, algorithms, functions, dimensions, runs, seed;
                          set output or runs_per_job. It comes after the targets
  --study FOLDER          run a study of your own, which `bbolab new` begins, into its folder
  --profile slurm         submit the runs to a Slurm cluster; `generic` is a start for others
"""


def _with_study(arguments: Sequence[str]) -> list[str]:
    """Turn `--study X` into a config key. Snakemake would read only the last of two --config."""
    words = [p for a in arguments for p in (a.split("=", 1) if a.startswith("--study=") else [a])]
    if "--study" not in words:
        return words
    at = words.index("--study")
    if words.count("--study") > 1 or not (name := "".join(words[at + 1 : at + 2])):
        raise RefusalError("--study takes one folder, once.")
    del words[at : at + 2]
    from bbolab.studies.catalogue import STUDIES

    if name in STUDIES and not Path(name).exists():
        raise RefusalError(f"{name} comes with bbolab. Run it with: bbolab reproduce {name}")
    new.find(name)
    key = f"study={new.ESCAPED}{quote(name)}"
    places = [k for k, word in enumerate(words) if word in ("--config", "-C")]
    if not places:
        return [*words, "--config", key]
    return [*words[: places[-1] + 1], key, *words[places[-1] + 1 :]]


def snakemake_arguments(arguments: Sequence[str]) -> list[str]:
    """Add the Snakefile, its default profile and all cores, unless the user chose otherwise."""
    arguments = [
        part for a in arguments for part in (a.split("=", 1) if a.startswith("--profile=") else [a])
    ]
    for index, name in enumerate(arguments[1:], 1):
        if arguments[index - 1] == "--profile" and name in CLUSTERS and not Path(name).exists():
            arguments[index] = str(PROFILES / name)
    added = ["--snakefile", str(locations.SNAKEFILE)]
    if not any(a.startswith("--workflow-profile") for a in arguments):
        added += ["--workflow-profile", str(PROFILES / "default")]
    if not any(re.fullmatch(r"-[a-z]*[cj](\d*|all)|--(cores|jobs)(=.*)?", a) for a in arguments):
        added += ["--cores", "all"]
    return [*added, *arguments]


def _find_a_cache_folder() -> None:
    """Snakemake and Matplotlib need one, and a container may have no home or a read-only one."""
    with suppress(OSError):
        if (home := cache.home()).is_absolute():
            home.mkdir(parents=True, exist_ok=True)
            if os.access(home, os.W_OK | os.X_OK):
                return
    os.environ["XDG_CACHE_HOME"] = str(stand_in := Path(".snakemake/cache").resolve())
    os.environ.setdefault("MPLCONFIGDIR", str(stand_in / "matplotlib"))


def _reproduce(arguments: Sequence[str]) -> None:
    arguments = _with_study(arguments)
    first = arguments[0] if arguments else "-"
    if first in ("-h", "--help") or not (first.startswith("-") or "/" in first):
        from bbolab.plan.targets import SUMMARIES

        if first in ("-h", "--help"):
            targets = "\n".join(f"  {name:12}{text}" for name, text in SUMMARIES.items())
            print(REPRODUCE_HELP.format(targets=targets), end="")
            return
        if first not in SUMMARIES:
            raise unknown("target", first, SUMMARIES)
    versions.check()
    _find_a_cache_folder()
    snakemake = [sys.executable, "-P", "-m", "snakemake"]
    os.execv(sys.executable, [*snakemake, *snakemake_arguments(arguments)])


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bbolab", description="Five papers on biogeography-based optimisation, replicated."
    )
    parser.add_argument("--version", action="version", version=f"bbolab {version('bbolab')}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("reproduce", help="run the workflow in this folder")

    start = commands.add_parser("new", help="write a small study of your own")
    starting.add_arguments(start)

    run = commands.add_parser(
        "run",
        help="do one run",
        description="Do one run, with the seeds that the workflow gives it.",
        epilog="example: bbolab run de-bbo yao 9 --budget 300000 population=50",
    )
    run.add_argument("method", help="see `bbolab list methods`")
    run.add_argument("suite", help="see `bbolab list problems`")
    run.add_argument("function")
    run.add_argument("options", nargs="*", metavar="NAME=VALUE", help="the method's settings")
    run.add_argument("--dim", help="default: the function's usual dimension")
    run.add_argument("--budget", help="evaluations; default: 10,000 per dimension")
    run.add_argument("--run", default="1", help="the run's number; default: 1")
    run.add_argument("--seed", default="1", help="the base seed; default: 1")
    run.add_argument("--json", action="store_true", help="print the whole record")

    listing = commands.add_parser("list", help="show what exists")
    listing.add_argument(
        "topic", nargs="?", help="targets, studies, methods, problems, or a study's name"
    )
    return parser


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command. Bad input ends in one line and exit status 1."""
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        if arguments and arguments[0] == "reproduce":
            _reproduce(arguments[1:])
            return
        parser = _parser()
        parsed, rest = parser.parse_known_args(arguments)
        if rest and (parsed.command != "run" or any(word.startswith("-") for word in rest)):
            parser.error(f"unrecognized arguments: {' '.join(rest)}")
        if parsed.command == "run":
            from bbolab.cli.single import run

            parsed.options += rest
            print(run(parsed))
        elif parsed.command == "new":
            print(starting.run(parsed), flush=True)
        else:
            from bbolab.cli.listing import listing

            print(listing(parsed.topic), flush=True)
    except ValueError as error:
        sys.exit(f"bbolab: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:  # as in `bbolab list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

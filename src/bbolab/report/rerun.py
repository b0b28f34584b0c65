"""The command that runs one cell again, with the seeds that its results have."""

import json
import re
import shlex

from bbolab.studies.catalogue import STUDIES
from bbolab.studies.experiment import Cell
from bbolab.studies.study import Study

NO_SETTING = "none"
# Snakemake reads a value as a number or as YAML if it can, and a comma parts a list.
_PLAIN = re.compile(
    r"(?!(?i:true|false|null|none|nan|inf|infinity)$)[A-Za-z][\w/=;.+-]*(:\d+)?", re.ASCII
)


def _key(name: str, value: str) -> str:
    text = value if _PLAIN.fullmatch(value) else json.dumps([value], ensure_ascii=False)
    return f"{name}={shlex.quote(text)}"


def command(study: Study, cell: Cell, runs: int, base_seed: str) -> str:
    """To be typed in a clone, or for a user's study in its folder. The seed is `cells.csv`'s."""
    label, seed = cell.label, base_seed.rpartition("-")[2] or "1"
    own = study.name not in STUDIES
    words = [
        "bbolab reproduce --study ." if own else f"./reproduce {study.name}",
        "--config",
        _key("algorithms", label.algorithm),
        _key("settings", label.setting) if label.setting else f"settings={NO_SETTING}",
        _key("functions", f"{label.suite}:{label.function}"),
        f"dimensions={label.dim}",
        f"runs={runs}" * (runs != cell.runs),
        f"seed={seed}" * (seed != "1"),
        "reuse=false" * own,
    ]
    return " ".join(filter(None, words))

"""The versions of Snakemake and of its Slurm executor on which `internals.py` is tested."""

import sys
from importlib.metadata import distribution

TESTED = {"snakemake": "9.27", "snakemake-executor-plugin-slurm": "2.8"}


def check() -> None:
    """Exit with a message if Python finds another minor version. Call it before importing them."""
    for name, tested in TESTED.items():
        found = distribution(name)
        if not f"{found.version}.".startswith(f"{tested}."):
            sys.exit(
                f"bbolab: {name} {tested} is needed, but Python finds {found.version} in "
                f"{found.locate_file('')}. If PYTHONPATH names that folder, as after `module "
                f"load`, unset it. Otherwise run: pip install '{name}=={tested}.*'"
            )

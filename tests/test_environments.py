"""pyproject.toml, the pins and the conda file describe one environment."""

import os
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

import bbolab
from bbolab.cli.main import main

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PYTHONS = ["3.11", "3.12", "3.13"]


def pins(name, python):
    environment = {"python_version": python, "python_full_version": f"{python}.0"}
    lines = (ROOT / "envs" / name).read_text().splitlines()
    found = {}
    for pin in (Requirement(line) for line in lines if not line.startswith("#")):
        (specifier,) = pin.specifier
        assert specifier.operator == "==" and pin.url is None
        if pin.marker is None or pin.marker.evaluate(environment):
            found[canonicalize_name(pin.name)] = specifier.version
    return found


@pytest.mark.parametrize("python", PYTHONS)
def test_the_pins_satisfy_pyproject(python):
    plain, dev = pins("requirements.txt", python), pins("requirements-dev.txt", python)
    lab = pins("requirements-lab.txt", python)
    assert plain.items() <= dev.items() and plain.items() <= lab.items()
    for pinned, wanted in (
        (plain, PROJECT["dependencies"]),
        (dev, PROJECT["optional-dependencies"]["dev"]),
        (lab, PROJECT["optional-dependencies"]["lab"]),
    ):
        for requirement in map(Requirement, wanted):
            name = canonicalize_name(requirement.name)
            assert pinned.get(name, "0") in requirement.specifier and name in pinned, "run envs/pin"


def test_conda_installs_the_pins_and_the_checkout_on_a_supported_python():
    *conda, pip = yaml.safe_load((ROOT / "envs/conda.yaml").read_text())["dependencies"]
    python, *others = map(Requirement, conda)
    allowed = list(python.specifier.filter(f"3.{minor}" for minor in range(8, 20)))
    assert allowed == list(SpecifierSet(PROJECT["requires-python"]).filter(allowed)) == PYTHONS
    assert [other.name for other in others] == ["pip"]
    paths = {(ROOT / "envs" / line.split()[1]).resolve() for line in pip["pip"]}
    assert paths == {ROOT / "envs/requirements.txt", ROOT}


def test_a_python_that_will_not_do_is_named():
    environment = os.environ | {"PYTHON": "false"}
    done = subprocess.run([ROOT / "envs/setup"], env=environment, capture_output=True, text=True)
    assert done.returncode == 1 and "false is not Python 3.11 or later" in done.stderr


def test_the_version_is_the_same_everywhere(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"]
    assert PROJECT["version"] == bbolab.__version__ == cited
    assert capsys.readouterr().out == f"bbolab {cited}\n"


@pytest.mark.parametrize("failing", ["ruff", "snakefmt", "mypy", "pytest", "smoke", "nothing"])
def test_check_fails_if_any_step_does(failing, tmp_path):
    """Stand-ins for the tools log their arguments, and fail at the given word."""
    tool = f'#!/bin/sh\necho "${{0##*/}} $*" | tee -a log | grep -vw {failing}\n'
    for name in ("envs/setup", *(f".venv/bin/{n}" for n in ("ruff", "snakefmt", "mypy", "python"))):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(tool)
        (tmp_path / name).chmod(0o755)
    check = shutil.copy(ROOT / "check", tmp_path)
    done = subprocess.run([check, "-k", "mine"], capture_output=True, text=True)
    if failing == "nothing":
        assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "./check passed.")
        assert re.search(r"pytest .* -k mine\n", (tmp_path / "log").read_text())
    else:
        assert done.returncode and done.stderr.endswith("./check FAILED.\n")


@pytest.mark.parametrize("words", [[], ["--no-browser"], ["my study.ipynb"]])
def test_lab_builds_and_opens_the_papers_notebooks_unless_another_is_named(words, tmp_path):
    for name in ("envs/setup", ".venv/bin/python"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text('#!/bin/sh\necho "${PWD##*/}: $*"\n')
        (tmp_path / name).chmod(0o755)
    lab = shutil.copy(ROOT / "lab", tmp_path)
    done = subprocess.run([lab, *words], cwd=tmp_path / "envs", capture_output=True, text=True)
    installed, *built, opened = done.stdout.splitlines()
    assert installed.endswith("requirements-lab.txt")
    if words == ["my study.ipynb"]:
        assert (built, opened) == ([], "envs: -m jupyterlab my study.ipynb")
    else:
        assert built == [f"{tmp_path.name}: -m bbolab reproduce tables"]
        assert "results/archive/notebooks/gong2010.ipynb" in opened and "".join(words) in opened


def test_the_snakefile_is_small_and_finds_its_profile():
    assert (ROOT / "Snakefile").stat().st_size < 1000
    assert (ROOT / "profiles/default/config.yaml").samefile(
        ROOT / "workflow/profiles/default/config.yaml"
    )

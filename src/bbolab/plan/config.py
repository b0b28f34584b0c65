"""The workflow's configuration, checked against `workflow/config.schema.yaml`."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator

from bbolab import locations
from bbolab.plan.targets import TARGETS
from bbolab.refusal import RefusalError, unknown
from bbolab.user import new

# What a user's study has in place of the defaults; its output goes to its own folder.
USER_STUDY_DEFAULTS = {"reuse": True}


@dataclass(frozen=True)
class Config:
    """The keys of `workflow/config.yaml`, which explains them and holds their defaults."""

    study: str | None  # the absolute path of a user's study.yaml
    targets: list[str]
    papers: list[str]
    tables: list[str]
    algorithms: list[str]
    settings: list[str]
    functions: list[str]
    dimensions: list[int]
    runs: int | None
    seed: int
    optional: bool
    output: Path
    runs_per_job: int | None
    reuse: bool
    archive: Path
    sample: int | str
    sample_seed: int | None

    @classmethod
    def parse(cls, given: Mapping[str, object]) -> "Config":
        """Fill in the defaults, and refuse whatever the schema does not allow."""
        properties = _load("config.schema.yaml")["properties"]
        values = dict(defaults())
        for key, value in given.items():
            if key not in properties:
                raise unknown("config key", key, properties)
            schema = properties[key]
            values[key] = _convert(value, schema)
            if error := next(Draft202012Validator(schema).iter_errors(values[key]), None):
                bound = error.validator in ("minimum", "maximum")
                hint = f" The nearest allowed value is {error.validator_value}." if bound else ""
                raise RefusalError(f"{key} must be {schema['description']}, not {value!r}.{hint}")
        for name in values["targets"]:
            if name not in TARGETS:
                raise unknown("target", name, TARGETS)
        if values["study"]:
            if values["papers"]:
                raise RefusalError("Give either a study of your own or papers, not both.")
            file = new.find(values["study"])
            values["study"] = str(file.absolute())
            usual = {"output": file.parent, **USER_STUDY_DEFAULTS}
            values |= {key: value for key, value in usual.items() if key not in given}
        values["output"] = _folder("output", values["output"])
        values["archive"] = _folder("archive", values["archive"] or locations.ARCHIVE)
        return cls(**values)


def defaults() -> Mapping[str, Any]:
    """The standard configuration."""
    return _load("config.yaml")


def number(text: object) -> object:
    """A whole number, however it is written (30, 30.0, 1e5, 150_000); else the value itself."""
    if isinstance(text, str | float):
        for parse in (int, float) if isinstance(text, str) else (float,):
            try:
                value = parse(text)
                return int(value) if value == int(value) else value
            except (ValueError, OverflowError):
                continue
    return text


@cache
def _load(name: str) -> dict[str, Any]:
    return yaml.safe_load((locations.WORKFLOW / name).read_text(encoding="utf-8"))


def _convert(value: object, schema: dict[str, Any]) -> object:
    """Undo the command line's guesses: it reads 1,5 as text, 3 as a number, [1, 5] as texts."""
    kinds = schema["type"]
    if kinds == "array":
        if isinstance(value, str):
            value = [part.strip() for part in value.split(",") if part.strip()] or [None]
        items = value if isinstance(value, list) else [] if value is None else [value]
        return [_convert(item, schema["items"]) for item in items]
    if isinstance(value, str):
        words = {"null": None} if "null" in kinds else {}
        switches = {"true": True, "yes": True, "false": False, "no": False}
        meanings = switches if kinds == "boolean" else words
        if value.lower() in meanings:
            return meanings[value.lower()]
    if "integer" in kinds:
        return number(value)
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return str(value) if "string" in kinds and is_number else value


def _folder(key: str, name: str | Path) -> Path:
    folder = Path(name).expanduser()
    existing = next(path for path in [folder, *folder.absolute().parents] if path.exists())
    if not existing.is_dir():
        raise RefusalError(f"{key} must be a folder, but {existing} is a file.")
    return folder

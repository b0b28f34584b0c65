"""A YAML file as entries that know their line. Nothing is guessed: `no` and `1e5` start as text."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import yaml

from bbolab.importers import text
from bbolab.importers.text import Place

_SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_YAML = "tag:yaml.org,2002:"
_SPECIAL = re.compile(r"[+-]?(\.(inf|Inf|INF)|0x[\da-fA-F]+|0b[01]+|0o[0-7]+)|\.(nan|NaN|NAN)")
MAX_DEPTH = 6  # of lists and mappings in an option; an alias can make one that holds itself
_NUMBER = re.compile(r"[+-]?([0-9][0-9_]*\.?[0-9_]*|\.[0-9]+)([eE][+-]?[0-9]+)?")  # as in YAML
_SYNONYMS = {"function": "functions", "dim": "dimensions", "dimension": "dimensions"}
_SYNONYMS |= {"maximise": "maximize"}


@dataclass(frozen=True)
class Entry:
    """A value of the file, and the key that messages call it by."""

    node: yaml.Node
    path: Path
    name: str

    @classmethod
    def read(cls, path: Path) -> "Entry":
        """The whole file."""
        content = text.read_text(path)
        try:
            node = yaml.compose(content, yaml.BaseLoader)
        except yaml.MarkedYAMLError as error:
            raise _syntax_error(path, content, error) from None
        except yaml.reader.ReaderError as error:
            place = Place(path, content[: error.position].count("\n") + 1)
            raise place.error("the line holds a control character") from None
        if node is None:
            raise ValueError(f"{path} is empty. `bbolab new NAME` writes an example.")
        return cls(node, path, "the study")

    @property
    def place(self) -> Place:
        """Where the value begins."""
        return Place(self.path, self.node.start_mark.line + 1)

    @property
    def is_mapping(self) -> bool:
        """Whether it consists of keys and values."""
        return isinstance(self.node, yaml.MappingNode)

    @property
    def is_list(self) -> bool:
        """Whether it is a list."""
        return isinstance(self.node, yaml.SequenceNode)

    @property
    def is_plain(self) -> bool:
        """Whether it is a single value without quotes."""
        return isinstance(self.node, yaml.ScalarNode) and not self.node.style

    @property
    def text(self) -> str:
        """A single value, on one line."""
        if not isinstance(self.node, yaml.ScalarNode):
            raise self.place.error(f"{self.name} must be one value. Quote it if it holds : [ or {{")
        if not (words := self.node.value.split()):
            raise self.place.error(f"{self.name} has no value")
        return " ".join(words)

    def has(self, name: str) -> bool:
        """Whether it is a mapping with this key."""
        return self.is_mapping and any(text.fold(key.text) == name for key, _ in self.pairs())

    def file(self, folders: bool = False) -> Path:
        """A file that exists, seen from the study's folder."""
        spelled = self.node.value.strip() if self.text else ""  # with all its inner spaces
        path = self.path.parent / os.path.expanduser(spelled.replace("\\", "/"))  # noqa: PTH111, never raises
        if not (os.path.isfile(path) or (folders and os.path.isdir(path))):  # noqa: PTH112, PTH113
            raise self.place.error(f"there is no file {'or folder ' * folders}{path}")
        return path

    def items(self) -> list["Entry"]:
        """The items of a list, of which there must be some. A single value is a list of one."""
        nodes = self.node.value if self.is_list else [self.node]
        if not nodes:
            raise self.place.error(f"{self.name} is empty")
        return [Entry(node, self.path, self.name) for node in nodes]

    def pairs(self, exact: bool = False, depth: int = 0) -> list[tuple["Entry", "Entry"]]:
        """The keys and their values. No key may stand twice; letter case counts if `exact`."""
        if not self.is_mapping:
            raise self.place.error(f"{self.name} must consist of lines such as `name: value`")
        found: dict[str, tuple[Entry, Entry]] = {}
        merged: list[tuple[Entry, Entry]] = []
        spelled = str if exact else text.fold
        for key_node, node in self.node.value:
            key = Entry(key_node, self.path, "a name")
            if key.text == "<<" and not key_node.style and depth < MAX_DEPTH:
                for base in Entry(node, self.path, "<<").items():
                    merged += base.pairs(exact, depth + 1)
                continue
            if earlier := found.get(spelled(key.text)):
                raise key.place.error(f"{key.text} already stands in line {earlier[0].place.line}")
            found[spelled(key.text)] = key, Entry(node, self.path, key.text)
        for key, value in merged:
            found.setdefault(spelled(key.text), (key, value))
        return list(found.values())

    def fields(self, required: Collection[str], optional: Collection[str]) -> dict[str, "Entry"]:
        """The values by their keys, which must be among these."""
        found: dict[str, Entry] = {}
        for key, value in self.pairs():
            spelled = _SYNONYMS.get(text.fold(key.text), key.text)
            allowed = (*required, *optional)
            name = key.place.choose("key", spelled if spelled in allowed else key.text, allowed)
            if found.setdefault(name, value) is not value:
                raise key.place.error(f"{name} already stands in line {found[name].place.line}")
        if missing := [name for name in required if name not in found]:
            raise self.place.error(f"{self.name} lacks the key {missing[0]}")
        return found

    def real(self) -> float:
        """A number. In YAML a point is a decimal point; a comma may be one too."""
        point = "" if "," in self.text else "."
        return float(text.number(self.place, self.name, self.text, point))

    def whole(self, low: int, high: int) -> int:
        """A whole number within a range."""
        return text.whole(self.place, self.name, self.text, low, high)

    def switch(self) -> bool:
        """True or false."""
        return _SWITCHES[self.place.choose(f"value of {self.name}", self.text, _SWITCHES)]

    def setting(self, quotes: bool = False, words: Collection[str] = (), depth: int = 0) -> object:
        """The value as YAML means it. With `quotes`, "1" and 1,5 are text. So are `words`."""
        if depth > MAX_DEPTH:
            raise self.place.error(f"{self.name} is nested more than {MAX_DEPTH} deep")
        if self.is_list:
            items = self.node.value and self.items()
            return [item.setting(quotes, words, depth + 1) for item in items]
        if self.is_mapping:
            pairs = self.pairs(exact=True)
            for key, _ in pairs:
                if not (key.node.style or isinstance(key.setting(), str)):  # type: ignore[attr-defined]
                    raise key.place.error(f'the keys of {self.name} are text: write "{key.text}"')
            return {key.text: value.setting(quotes, words, depth + 1) for key, value in pairs}
        if self.node.tag != f"{_YAML}str":
            return self._tagged()
        mark = self.node.start_mark
        tagged = (mark.buffer or "").startswith("!!str", mark.pointer)
        if tagged or (quotes and getattr(self.node, "style", None)):
            return self.node.value
        return self._plain(words, quotes)

    def _tagged(self) -> object:
        if self.node.tag.removeprefix(_YAML) not in ("int", "float", "bool", "null"):
            raise self.place.error(
                f"{self.name} may have the tags !!str, !!int, !!float and !!bool"
            )
        try:
            return yaml.constructor.SafeConstructor().construct_object(self.node)
        except (ValueError, KeyError, IndexError):
            raise self.place.error(f"the value of {self.name} does not fit its tag") from None

    def _plain(self, words: Collection[str], strict: bool) -> object:
        if self.node.value in words:
            return self.node.value
        if self.node.value in ("", "~", "None"):
            return None
        if _SPECIAL.fullmatch(self.text):
            return float(self.text.replace(".", "")) if "." in self.text else int(self.text, 0)
        if not text.readings(self.text) or (strict and not _NUMBER.fullmatch(self.text)):
            return {**_SWITCHES, "null": None}.get(text.fold(self.text), self.node.value)
        if re.fullmatch(r"[+-]?[0-9]+", self.text):  # a float would round a long seed
            return int(self.text)
        value = self.real()
        return int(value) if value.is_integer() and not re.search("[.,]", self.text) else value


def _syntax_error(path: Path, content: str, error: yaml.MarkedYAMLError) -> ValueError:
    lines = content.split("\n")
    first = next(k for k, line in enumerate(lines) if line.strip()[:1] not in ("", "#"))
    if not re.search(r":|^\s*[-{%]", lines[first]):
        return Place(path, first + 1).error("this is no `key: value`. Begin a title with #")
    unclosed = error.context_mark if "while scanning" in (error.context or "") else None
    mark = unclosed or error.problem_mark
    line = mark.line if mark else first
    tab = "'\\t'" in (error.problem or "")
    cause = "YAML takes spaces, not tabs" if tab else f"this is not YAML: {error.problem}"
    return Place(path, line + 1).error(cause)

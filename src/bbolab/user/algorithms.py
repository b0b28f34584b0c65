"""The `algorithms` of a user's study."""

import re
from collections.abc import Collection

from bbolab.algorithms.registry import METHODS, configure
from bbolab.importers import text
from bbolab.operators.choice import Choice
from bbolab.studies.experiment import Variant
from bbolab.user import source
from bbolab.user.code import Code
from bbolab.user.entries import Entry

_WORDS = {"on", "On", "ON", "off", "Off", "OFF", "None"}  # values in YAML, but often names of modes


def name_of(entry: Entry) -> str:
    """A name for tables and figures."""
    if entry.text[0] in "=+-@":
        raise entry.place.error(
            f"a spreadsheet would run the name {entry.text!r} as a formula. Begin it otherwise"
        )
    return entry.text


def reference_of(entry: Entry) -> str:
    """`file.py:function`, of a file that exists."""
    found = re.fullmatch(r"(.+\.py) ?: ?(\w+)", entry.text.replace("\\", "/"), re.IGNORECASE)
    if not found:
        raise entry.place.error(f"write a function as file.py:function, not {entry.text!r}")
    if not (file := entry.path.parent / found[1]).is_file():
        raise entry.place.error(f"there is no file {file}")
    return f"{found[1]}:{found[2]}"


def keywords_of(entry: Entry, reference: str) -> dict[str, object]:
    """The options of a user's function. Its code settles what YAML leaves open.

    `on`, `off` and `None` stay text if the code has them, and `0,5` is a number if the default is.
    """
    code, options = Code(str(entry.path.parent.resolve()), reference), {}
    for key, value in entry.pairs(exact=True) if entry.node.value else ():
        options[key.text] = value.setting(quotes=True)
        if options[key.text] != value.setting(True, _WORDS):
            is_switch = isinstance(source.default(code.path, code.name, key.text), bool)
            options[key.text] = value.setting(True, () if is_switch else _WORDS & code.texts)
        elif isinstance(options[key.text], str) and value.is_plain and text.readings(value.text):
            kind = type(source.default(code.path, code.name, key.text))
            if kind is float or (kind is int and "," not in value.text):
                options[key.text] = value.setting()
    return options


def _built_in(entry: Entry, options: list[tuple[Entry, Entry]], dims: Collection[int]) -> Variant:
    method = entry.place.choose("method", entry.text.replace("/", "-"), METHODS)
    defaults = configure(method, None, 2).values._asdict()
    chosen: dict[str, object] = {}
    for key, value in options:
        name = key.place.choose(f"option of {method}", key.text, defaults)
        if isinstance(defaults[name], Choice):
            labels = (member.label for member in type(defaults[name]))
            chosen[name] = value.place.choose(name, value.text, labels)
        else:
            chosen[name] = value.setting()
    try:
        for dim in dims:
            configure(method, chosen, dim)
    except ValueError as error:
        named = (key for key, _ in options if str(error).startswith(f"{key.text.lower()} "))
        raise next(named, entry).place.error(error) from None
    return Variant(method, chosen)


def read_variant(entry: Entry, dims: Collection[int]) -> Variant:
    """An algorithm that is run here, checked in these dimensions."""
    # `results` and `quoted` never get here, but belong in the message on a misspelt key.
    others = ["options", "results", "quoted"]
    fields = entry.fields(["method"], others) if entry.is_mapping else {"method": entry}
    method, options = fields["method"], fields.get("options")
    if not re.search(r"[.:]", method.text):
        return _built_in(method, options.pairs() if options and options.node.value else [], dims)
    reference = reference_of(method)
    settings = keywords_of(options, reference) if options else {}
    return Variant(reference, settings, folder=str(entry.path.parent.resolve()))

"""A user's files as people save them: each form gives the clean result, or names line and cause."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbolab.importers.text import readings
from bbolab.user.study import read_study

YAML = """\
title: Müller's test
runs: 5
budget: 100000
algorithms:
  Small DE:
    method: de
    options:
      scale: 0.5
      scheme: best/1
  DE/BBO: de-bbo
problems:
  - suite: cec2013
    functions: [1, 2, 3]
    dimensions: [10]
printed: printed.csv
"""
CSV = """\
algorithm,function,dim,mean,sd,runs
Small DE,1,10,8.66E-28,1.234,30
DE/BBO,3,10,1234.5,0.25,50
"""
SEMICOLONS = CSV.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(yaml=YAML, csv=CSV):
        for name, content in (("study.yaml", yaml), ("printed.csv", csv)):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        (tmp_path / "own.py").write_text("def f(x): return 0")
        study = read_study(tmp_path / "study.yaml")
        return study.title, study.cells, study.printed

    return read


def test_the_clean_files(read):
    title, cells, printed = read()
    assert (title, len(cells), cells[0].runs) == ("Müller's test", 6, 5)
    assert cells[0].task.budget == 100_000
    assert cells[0].variant.options == {"scale": 0.5, "scheme": "best/1"}
    assert [(n.key.algorithm, n.key.function, n.key.metric, n.text, n.runs) for n in printed] == [
        ("Small DE", 1, "error_mean", "8.66E-28", 30),
        ("Small DE", 1, "error_std", "1.234", 30),
        ("DE/BBO", 3, "error_mean", "1234.5", 50),
        ("DE/BBO", 3, "error_std", "0.25", 50),
    ]


SAVED = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "big-endian with a mark": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "empty lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "no last line end": str.rstrip,
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "decomposed accents": lambda text: text.replace("ü", "u\u0308"),
}


@pytest.mark.parametrize("form", SAVED)
def test_both_files_however_they_are_saved(read, form):
    assert read(SAVED[form](YAML), SAVED[form](CSV)) == read()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("100000", n) for n in ("1e5", "1.0E+05", "100 000", "100_000", "1e4 * D", "10000·D")),
        *(("0.5", n) for n in ("0,5", ".5", "5e-1", "5E − 1", "'0.5'")),
        *(("[1, 2, 3]", n) for n in ("1-3", "[F1, f02, 3]", "1, 2, 3", "[1–3]")),
        ("[10]", "10"),
        ("dimensions", "Dim"),
        ("runs", "RUNS"),
        ("scale", "Scale"),
        ("best/1", "BEST/1"),
        ("de-bbo", "DE/BBO"),
        ("cec2013", "CEC 2013"),
        ("printed.csv", ".\\printed.csv"),
    ],
)
def test_other_spellings_in_the_study(read, old, new):
    assert read(YAML.replace(old, new)) == read()


@pytest.mark.parametrize(
    "csv",
    [
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS.replace("1234,5", "1.234,5"),
        CSV.replace(",", "\t"),
        CSV.replace(",", ", "),
        CSV.upper(),
        CSV.lower(),
        "Table 3: mean, by algorithm\n,,,,,\n" + CSV + ",,,,,\n",
        CSV.replace("\n", ",,\n"),
        re.sub(r"(\d+)\.([\dE-]+)", r'"\1,\2"', CSV),
        CSV.replace("1234.5", '"1,234.5"'),
        CSV.replace(",1,10", ",F01,10.0").replace("dim", "D").replace("sd", "Std"),
        CSV.replace(",dim", "").replace(",10,", ","),
        CSV.replace(",sd", "").replace(",1.234", " ± 1.234").replace(",0.25", " (0.25)"),
        *(
            CSV.replace("8.66E-28", pasted)
            for pasted in ("8.66E − 28", "8.66𝐸 − 28", "8.66e–28", "8.66 × 10⁻²⁸", "8.66×10−28")
        ),
    ],
)
def test_other_forms_of_the_printed_numbers(read, csv):
    assert read(csv=csv) == read()


OWN = "  - {name: Valley, objective: 'own.py:f', bounds: %s}\nprinted"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("100000", "100,000", 3, "can mean 100.000 or 100000"),
        ("100000", "100.000", 3, "can mean"),
        ("100000", "lots", 3, "whole number"),
        ("100000", "0", 3, "from 1 to"),
        ("runs: 5", "runs: 5\nRuns: 6", 3, "already stands in line 2"),
        ("runs", "rnus", 2, "Did you mean runs?"),
        ("runs: 5", "runs:", 2, "no value"),
        ("title", "My study\ntitle", 1, "Begin a title with #"),
        ("Müller's", "a: b", 1, "not YAML"),
        ("    method", "\tmethod", 6, "not tabs"),
        ("0.5", "7", 8, "scale must be a number from 0 to 2"),
        ("scale", "scael", 8, "Did you mean scale?"),
        ("de-bbo", "debbo", 10, "Did you mean de-bbo?"),
        ("de-bbo", "absent.py:search", 10, "there is no file"),
        ("de-bbo", "own.py", 10, "file.py:function"),
        ("DE/BBO:", "small de:", 10, "already stands in line 5"),
        ("DE/BBO:", "=1+1:", 10, "as a formula"),
        ("[1, 2, 3]", "[1, 29]", 13, "from 1 to 28"),
        ("[1, 2, 3]", "3-1", 13, "is empty"),
        ("[10]", "[11]", 14, "no dimension 11"),
        ("printed:", "  - {suite: cec2013, dim: 10}\nprinted:", 15, "listed twice"),
        ("printed:", OWN % "[-5, 5]" + ":", 15, "needs dimensions"),
        ("printed:", OWN % "[[5, -5]]" + ":", 15, r"[lower, upper]"),
        ("printed:", OWN % "[[-5,12, 5,12]]" + ":", 15, "decimal points"),
        ("printed.csv", "absent.csv", 15, "there is no file"),
    ],
)
def test_a_faulty_study_is_refused(read, old, new, line, cause):
    with pytest.raises(ValueError, match=rf"study\.yaml, line {line}: .*{re.escape(cause)}"):
        read(YAML.replace(old, new))


@pytest.mark.parametrize(
    ("csv", "line", "cause"),
    [
        (CSV.replace("0.25", "0,25"), 3, "part the columns by semicolons"),
        (SEMICOLONS.replace("0,25", "0.25"), 2, "can mean 1.234 or 1234"),
        ("algorithm;function;mean\nDE/BBO;1;1.234", 2, "can mean"),
        (CSV.replace("8.66E-28", "8.66×1028"), 2, "must be a number"),
        (CSV.replace("1234.5", "-1300"), 3, "below the minimum"),
        (CSV.replace("1234.5", '"1234.5') + "a,b\n", 3, "never closed"),
        (CSV.replace("DE/BBO", "DE/BB0"), 3, "Did you mean DE/BBO?"),
        (CSV.replace(",3,", ",4,"), 3, "no function '4'"),
        (CSV.replace("sd", "spread"), 1, "unknown column"),
        ("A title\n" + CSV.replace("mean", "Mittel"), 2, "a header must name"),
        (CSV + "de/bbo,F3,10,1,1,5", 4, "line 3 has the same"),
        (CSV.replace("0.25", "0.25 ±").encode("cp1252"), 3, "Save the file as UTF-8"),
    ],
)
def test_faulty_numbers_are_refused(read, csv, line, cause):
    with pytest.raises(ValueError, match=rf"printed\.csv, line {line}: .*{re.escape(cause)}"):
        read(csv=csv)


@pytest.mark.parametrize("name", ["no", "1e5", "null", "007", "NA"])
def test_a_name_is_never_read_as_a_value(read, name):
    _, cells, printed = read(YAML.replace("Small DE", name), CSV.replace("Small DE", name))
    assert cells[0].algorithm == printed[0].key.algorithm == name


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_survives_a_decimal_comma_and_a_pdf(value):
    pasted = repr(value).replace(".", ",").replace("e", "E ").replace("-", "− ")
    assert float(readings(pasted)[","]) == value

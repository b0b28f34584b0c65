"""Printed tables as papers print them: each form gives the numbers of the long form."""

import csv
import re

import openpyxl
import pytest

from bbolab.studies.tables import Row
from bbolab.user.printed import printed_algorithms, read_numbers

ROWS = [Row(f"F{f}", "cec2013", f, 10) for f in (1, 2)]
LONG = """\
algorithm,function,mean,sd
DE,F1,2.0E-03,5E-04
L-SHADE,F1,0,0
DE,F2,1.25E+01,3.5
L-SHADE,F2,4.5,0.25
"""
WIDE = """\
Function,DE,L-SHADE
F1,2.0E-03 ± 5E-04,0 ± 0
F2,1.25E+01 ± 3.5,4.5 ± 0.25
"""
BODY = "F1,2.0E-03,5E-04,0,0\nF2,1.25E+01,3.5,4.5,0.25\n"
ALTERNATING = """\
Function,,DE,L-SHADE
F1,Mean,2.0E-03,0
,Std,5E-04,0
F2,Mean,1.25E+01,4.5
,Std,3.5,0.25
"""


def with_column(table, *cells, first=False):
    rows = zip(table.splitlines(), cells, strict=True)
    return "".join(f"{cell},{row}\n" if first else f"{row},{cell}\n" for row, cell in rows)


FORMS = {
    "a column per algorithm": WIDE,
    "brackets": re.sub(r"± ([\d.E-]+)", r"(\1)", WIDE),
    "marks": WIDE.replace("5E-04", "5E-04†").replace("3.5", "3.5 (+)").replace("0.25", "0.25 ≈"),
    "marks on the mean": WIDE.replace("E-03", "E-03−").replace("4.5", "4.5‡"),
    "marks in a column": with_column(WIDE, "", "+", "="),
    "totals": f"{WIDE}w/t/l,1/1/0,-\n+/≈/−,1/0/1,\nAverage rank,1.5,1.5\nMean,6.25,2.25\n",
    "an index": with_column(WIDE, "", 0, 1, first=True),
    "remarks": with_column(WIDE, "Remarks", "solved", "see Table 2"),
    "other algorithms and functions": with_column(WIDE, "SHADE", 1, 2) + "F3,1,2,3\n",
    "titles and notes": f"Table 3: errors, D = 10\n{WIDE}† DE is better\n",
    "numbers and names": with_column(WIDE.replace("Function", "Name"), "No.", 1, 2, first=True),
    "numbered functions": WIDE.replace("\nF", "\n"),
    "long labels": WIDE.replace("F1", "f01 (Sphere)").replace("L-SHADE", "LSHADE"),
    "no corner": WIDE.replace("Function", ""),
    "semicolons": WIDE.replace(",", ";").replace(".", ","),
    "Markdown": re.sub(r"(?m)^|,|$", " | ", WIDE.replace("\n", "\n---,---,---\n", 1).strip()),
    "turned": "\n".join(map(",".join, zip(*csv.reader(WIDE.splitlines()), strict=True))),
    "sections": WIDE.replace("F1", "D = 30\nF1,7,8\nF2,7,8\nD = 10\nF1"),
    "a column of dimensions": with_column(WIDE, "D", 10, 10, first=True) + "30,F1,7,8\n",
    "two header rows": f"Function,DE,,L-SHADE,\n,Mean,Std,Mean,Std\n{BODY}",
    "two header rows of pandas": f",DE,DE,L-SHADE,L-SHADE\n,mean,std,mean,std\nFunction\n{BODY}",
    "names above deviations": f",,DE,,L-SHADE\nFunction,Mean,Std Dev,Mean,Std Dev\n{BODY}",
    "a header row of Mean ± Std": WIDE.replace("\n", "\n,Mean ± Std,Mean ± Std\n", 1),
    "joined headings": f"Function,DE Mean,DE_std,Mean (L-SHADE),Std (L-SHADE)\n{BODY}",
    "means before deviations": ",Mean,,Std,\nF,DE,L-SHADE,DE,L-SHADE\n"
    "F1,2.0E-03,0,5E-04,0\nF2,1.25E+01,4.5,3.5,0.25\n",
    "further statistics": "F,DE,,,L-SHADE\n,Best,Mean,SD,Best,Mean,SD\n"
    "F1,7,2.0E-03,5E-04,7,0,0\nF2,7,1.25E+01,3.5,7,4.5,0.25\n",
    "alternating rows": ALTERNATING,
    "alternating rows with ranks": re.sub(r"(,Std.*\n)", r"\1,Rank,2,1\n", ALTERNATING)
    + "Total,w/t/l,1/1/0,\n",
    "alternating rows, named below": re.sub(r"(F\d)(,Mean.*\n)", r"\2\1", ALTERNATING),
    "alternating rows in one column": re.sub(r",Mean|,(?=Std|,)", "", ALTERNATING),
    "deviations in brackets below": re.sub(
        r",Std,(.*),(.*)", r",(\1),(\2)", ALTERNATING.replace(",Mean", "").replace(",,", ",")
    ),
    "long, with an index and marks": with_column(
        LONG.replace("4.5", "4.5†"), "", *range(4), first=True
    ),
}


def numbers(path, algorithms=("DE", "L-SHADE"), rows=ROWS, **options):
    found = read_numbers(path, "2", algorithms, rows, **options).numbers
    return {(n.key.algorithm, n.key.function, n.key.metric): n.text for n in found}


@pytest.fixture
def file(tmp_path):
    def file(content, suffix=".csv"):
        path = tmp_path / f"printed{suffix}"
        path.write_text(content)
        if suffix == ".xlsx":
            book = openpyxl.Workbook()
            book.active.append(["About this file"])
            sheet = book.create_sheet("Table 3")
            for row in csv.reader(content.splitlines()):
                sheet.append([float(c) if re.fullmatch(r"\d\.\d+", c) else c for c in row])
            book.save(path)
        return path

    return file


@pytest.mark.parametrize("form", FORMS)
def test_any_form_gives_the_numbers_of_the_long_form(file, form):
    expected = numbers(file(LONG))
    assert len(expected) == 8 and expected["DE", 1, "error_mean"] == "2.0E-03"
    assert numbers(file(FORMS[form])) == expected
    if form not in ("semicolons", "Markdown", "marks in a column"):
        assert numbers(file(FORMS[form], ".xlsx")) == expected


def test_a_column_that_is_not_run_is_quoted_on_request(file):
    assert printed_algorithms(file(FORMS["remarks"])) == ["DE", "L-SHADE"]
    assert {key[0] for key in numbers(file(WIDE), ["DE"])} == {"DE"}
    found = read_numbers(file(WIDE), "2", ["DE"], ROWS, quoted=["L-SHADE"]).numbers
    assert {(n.key.algorithm, n.status) for n in found} == {("DE", "ok"), ("L-SHADE", "quoted")}


def test_ranks_in_brackets_are_no_deviations(file):
    found = numbers(file("F,DE,L-SHADE\nF1,0.5 (2),0.25 (1)\nF2,1.5 (1),2.5 (2)"))
    assert sorted(found.values()) == ["0.25", "0.5", "1.5", "2.5"]


def test_a_typed_number_keeps_the_digits_that_its_format_shows(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Function", "DE"], ["F1", 0.002], ["F2", 1.234]):
        book.active.append(row)
    book.active["B2"].number_format = book.active["B3"].number_format = "0.00E+00"
    book.save(tmp_path / "printed.xlsx")
    assert list(numbers(tmp_path / "printed.xlsx").values()) == ["2.00E-03", "1.234"]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (WIDE.replace("L-SHADE", "L-SHADF"), 2, "Did you mean L-SHADE?"),
        (LONG.replace("DE,F2,1", "DE.,F2,1"), 4, "Did you mean DE?"),
        (WIDE.replace("L-SHADE", "DE"), 2, "two columns"),
        (WIDE.replace("F2", "F1"), 3, "line 2 has the same"),
        (WIDE.replace("F2", "Fz"), 3, "no function 'Fz'"),
        (WIDE.replace("4.5", "4.S"), 3, "must be a number"),
        (WIDE.replace("0.25", "-0.25"), 3, "is negative"),
        (WIDE.replace("4.5", "4,5"), 3, "part the columns by semicolons"),
        (f"Function,DE,,L-SHADE,\n{BODY}", 2, "put Mean and Std in a second header row"),
        (FORMS["two header rows"].replace("Mean", "Mittel", 1), 2, "no Mean"),
        ("Function,DE\nF1,0.5\n,0.25\n", 3, "call it Std"),
        (WIDE + WIDE.replace("DE,L-SHADE", "PSO,ABC"), 4, "a second header"),
        ("Function;DE\nF1;1.234", 2, "can mean"),
    ],
)
def test_a_faulty_table_is_refused(file, content, line, cause):
    with pytest.raises(ValueError, match=rf"printed\.csv, line {line}: .*{re.escape(cause)}"):
        numbers(file(content))


def test_a_table_that_does_not_say_its_dimension_is_refused(file):
    with pytest.raises(ValueError, match="fits 2 problems"):
        numbers(file(WIDE), rows=[*ROWS, Row("F1", "cec2013", 1, 30)])

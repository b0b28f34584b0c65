"""The report's pages: an overview in `index.html`, and a page for each study in its folder."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from bbolab.markov import outputs as markov
from bbolab.records.results import Results
from bbolab.report import diagnosed, palette
from bbolab.report.cards import cards, packed
from bbolab.report.figures import agreement, causes
from bbolab.report.figures.declared import overall, shortfall
from bbolab.report.headline import adoption_notice, of_tracked_runs
from bbolab.report.html import write_html
from bbolab.report.lettering import stand_ins
from bbolab.report.replication import finding_tables, origins
from bbolab.report.site import AGREEMENT, CAUSES, CELLS_PAGE, INDEX, TABLES_PAGE, Site, papers
from bbolab.report.table_pages import Output, as_html, declared_tables, write_table_page
from bbolab.report.verdict_map import grids
from bbolab.studies.study import Study
from bbolab.verdicts import names
from bbolab.verdicts.read import Analysis, counted

MARKOV = "markov"
WARNINGS_FILE = "warnings.txt"
_DATA = ("runs.csv", "cells.csv", names.VERDICTS_FILE, "timings.md")
_GROUPS = {
    "main": "Headline",
    "calibration": "Calibration set",
    "found": "Where a reading was found",
    "quoted": "Quoted",
    "thin": "Thinly described",
}
_CLUSTERS = {
    "Misses that gather in one algorithm or function": names.MISSES,
    "Close, but leaning one way": ("close",),
    "Converging at another rate": ("faster", "slower"),
}


def _shares(analysis: Analysis) -> dict[str, Any]:
    """The rows of `shares.csv` and `clusters.csv`, sorted into the parts of the page."""
    rows = [row for row in analysis.shares.to_dict("records") if row["scored"]]
    errors = [row for row in rows if row["measure"] == "errors"]
    whole = [row for row in rows if not row["algorithm"] and row["group"] == "main"]
    groups = [row for row in errors if not row["algorithm"] and row["group"] in _GROUPS]
    clusters = analysis.clusters.to_dict("records")
    return {
        "headline": analysis.headline,
        "groups": {_GROUPS[row["group"]]: row for row in groups},
        "algorithms": [row for row in errors if row["algorithm"] and row["group"] == names.ALL],
        "measures": [row for row in whole if row["measure"] != "errors"],
        "clusters": {
            title: found
            for title, verdicts in _CLUSTERS.items()
            if (found := [row for row in clusters if row["verdict"] in verdicts])
        },
    }


def _cells(site: Site, study: Study, results: Results, analysis: Analysis) -> dict[str, Any]:
    """The map and its cards, which also get a page of their own for readers without scripts."""
    unrounded = [row.printed_error for row in analysis.verdict_rows]
    rows = analysis.verdicts.assign(printed_error=unrounded)
    means = counted(rows)
    explanations = diagnosed.explanations(site, study.name, means)
    made = cards(study, results, rows, explanations)
    if study.printed:
        write_html(site.results / study.name / CELLS_PAGE, "cells.html", study=study, cards=made)
    return {
        "grids": grids(study, means),
        "cards": made,
        "packed": packed(made),
        "cells_page": f"{quote(study.name)}/{CELLS_PAGE}",
        "causes": list(explanations.values()),
        "missed": int(means["verdict"].isin(names.MISSES).sum()),
    }


def _address(folder: str) -> str:
    return f"{quote(folder)}/{INDEX}"


def _warnings(folder: Path) -> list[str]:
    path = folder / WARNINGS_FILE
    return path.read_text(encoding="utf-8").splitlines() if path.exists() else []


class _Loaded(NamedTuple):
    study: Study
    results: Results
    analysis: Analysis
    notice: str


def _load(site: Site, study: Study) -> _Loaded:
    folder = site.results / study.name
    results = Results.load(folder)
    return _Loaded(study, results, Analysis.load(folder), shortfall(study.cells, results))


def _draw_plots(site: Site, loaded: Sequence[_Loaded], notice: str) -> None:
    for study, _, analysis, own in loaded:
        if study.printed:
            agreement.agreement([(study, analysis)], own).save(site.figures / study.name, AGREEMENT)
    if replicated := [(one.study, one.analysis) for one in loaded if papers([one.study])]:
        agreement.agreement(replicated, notice).save(site.figures, AGREEMENT)
        causes.causes(replicated, notice).save(site.figures, CAUSES)


@contextmanager
def _meanwhile(work: Callable[[], None], on_another_core: bool) -> Iterator[None]:
    if not on_another_core:
        work()
        yield
        return
    process = get_context("fork").Process(target=work)
    process.start()
    yield
    process.join()
    if process.exitcode:
        raise RuntimeError(f"Drawing the plots ended with status {process.exitcode}.")


def _study(site: Site, loaded: _Loaded) -> dict[str, Any]:
    study, results, analysis, notice = loaded
    folder = site.results / study.name
    figures = [Output(f.title, f.caption, site.images(study.name, f.name)) for f in study.figures]
    return {
        "study": study,
        "page": _address(study.name),
        "notice": notice,
        "answer": analysis.answer,
        "warnings": _warnings(folder),
        "findings": [as_html(table) for table in finding_tables(study, site.results)],
        "claims": analysis.claims,
        "adoption": adoption_notice([(study, analysis.adoption)]) if analysis.adoption else "",
        **_shares(analysis),
        **_cells(site, study, results, analysis),
        "plot_caption": agreement.caption(study),
        "tables": write_table_page(site, study.name, study.title, declared_tables(study)),
        "figures": [figure for figure in figures if "png" in figure.links],
        "stand_ins": stand_ins(study),
        "links": site.notebook(study.name) | site.links({file: folder / file for file in _DATA}),
    }


def _markov(site: Site) -> dict[str, Any] | None:
    if "png" not in (images := site.images(MARKOV, markov.FIGURE)):
        return None
    tables = {name: Output(name.capitalize(), text, {}) for name, text in markov.TABLES.items()}
    return {
        "page": _address(MARKOV),
        "tables": write_table_page(site, MARKOV, "the Markov model", tables),
        "figure": Output("Figure 1", markov.CAPTION, images),
        "links": site.notebook(MARKOV),
    }


def _diagnoses(site: Site) -> dict[str, Any] | None:
    if not (study := diagnosed.built(site)):
        return None
    return {
        "page": _address(study.name),
        "findings": [as_html(table) for table in finding_tables(study, site.results)],
        "tables": write_table_page(site, study.name, "the diagnoses", declared_tables(study)),
        "link": f"{study.name}/{TABLES_PAGE}",
    }


def write_page(studies: Sequence[Study], results: Path, figures: Path, cores: int = 1) -> None:
    """Write `site.page_files`, from the analysis files and whatever else exists."""
    site = Site(results, figures)
    loaded = [_load(site, study) for study in studies]
    notice = overall([one.notice for one in loaded])
    with _meanwhile(partial(_draw_plots, site, loaded, notice), cores > 1):
        sections = [_study(site, one) for one in loaded]
    for section in sections:
        section["plot"] = site.images(section["study"].name, AGREEMENT)
    files = {file: results / file for file in (*names.JOINED.values(), names.REPORT_FILE)}
    markov_page, diagnoses_page = _markov(site), _diagnoses(site)
    write = partial(
        write_html,
        sections=sections,
        papers=len(papers(studies)),
        markov=markov_page,
        diagnoses=diagnoses_page,
        links=site.notebook("overview") | site.links(files),
        scored=[verdict for verdict in names.VERDICTS if verdict != "unscored"],
        symbols=palette.SYMBOLS,
        outcomes=palette.OUTCOMES,
        origins=origins(studies),
        of_tracked_runs=of_tracked_runs(results),
        root="../",  # leads from a page to the folder of the results, where all addresses start
    )
    for section, study in zip(sections, studies, strict=True):
        write(results / study.name / INDEX, "study.html", s=section, origins=study.origin)
    for name, found in ((MARKOV, markov_page), (diagnosed.STUDY, diagnoses_page)):
        if found:
            write(results / name / INDEX, f"{name}.html", s=found)
    if len(sections) == 1:
        write(results / INDEX, "study.html", s=sections[0], root="")
    else:
        plots = {name: site.images("", name) for name in (AGREEMENT, CAUSES) if papers(studies)}
        shown = {"notice": notice, "plots": plots, "causes_caption": causes.CAPTION}
        write(results / INDEX, "index.html", s=None, root="", **shown)

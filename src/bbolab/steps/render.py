"""The steps after `runs.csv`. They import late, so that Snakemake's own process need not."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from bbolab import locations
from bbolab.plan.builds import ScaledStudy
from bbolab.plan.sources import study_of
from bbolab.studies.catalogue import STUDIES


def prepare() -> None:
    """Import what the steps need, before each gets its copy of this process."""
    for module in ("analysis.judging", "report.page", "report.explore", "report.notebooks"):
        import_module(f"bbolab.{module}")
    for module in ("matplotlib.backends.backend_pdf", "fontTools.subset"):
        import_module(module)
    for module in ("bbolab.report.notebook_display", "scikit_posthocs", "baycomp"):
        import_module(module)
    for name in STUDIES:
        study_of(name)


def judge(scaled: ScaledStudy) -> None:
    """A study's verdicts, controls and claims, and the statistics of its tables and figures."""
    from bbolab.analysis.judging import write_analysis

    write_analysis(scaled.study, scaled.folder, scaled.archive)


def tables(scaled: ScaledStudy) -> None:
    """A study's tables."""
    from bbolab.report.tables.timings import write_timings
    from bbolab.report.tables.write import write_tables

    write_tables(scaled.study, scaled.folder, scaled.tables)
    write_timings(scaled.study, scaled.folder)


def figures(scaled: ScaledStudy, processes: int = 1) -> None:
    """A study's figures. The last are the largest, so several processes begin with those."""
    from bbolab.report.figures import write_figures

    if processes == 1:
        write_figures(scaled.study, scaled.folder, scaled.figure_folder, scaled.figures)
        return
    with ProcessPoolExecutor(processes) as pool:
        list(pool.map(figures, (replace(scaled, figures=(name,)) for name in scaled.figures[::-1])))


def markov(results: Path, figure_folder: Path) -> None:
    """The Markov model's tables and figure."""
    from bbolab.report.markov import write_markov

    write_markov(results / "markov", figure_folder / "markov")


def replication(names: list[str], results: Path) -> None:
    """The verdicts and findings of several studies, joined. The archive's go to the README too."""
    from bbolab.report.headline import MARKERS, update_findings
    from bbolab.report.replication import write_report
    from bbolab.verdicts.join import write_joined

    studies = [study_of(name) for name in names]
    write_joined([study.name for study in studies], results)
    write_report(studies, results)
    if results.resolve() == locations.ARCHIVE.resolve() and MARKERS[0] in _text(locations.README):
        update_findings(locations.README, results)


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8") if path.exists() else ""


def notebook(target: Path, source: Path, scaled: ScaledStudy | None = None) -> None:
    """A notebook, executed. `scaled` is its study, if it has one."""
    from bbolab.report.notebook_sources import assemble, describe, shorten_if_partial
    from bbolab.report.notebooks import execute

    assembled = assemble(source, target.stem)
    if scaled and scaled.is_users:
        describe(assembled, scaled.study, scaled.folder)
    elif scaled:
        shorten_if_partial(assembled, scaled.study, scaled.folder)
    execute(assembled, target)


def page(names: list[str], results: Path, figure_folder: Path, cores: int) -> None:
    """The report page."""
    from bbolab.report.page import write_page

    write_page([study_of(name) for name in names], results, figure_folder, cores)

"""The stored verdicts, for use in a notebook. Every answer is a data frame or a figure."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from bbolab.records.results import Results
from bbolab.report.figures import agreement, draw
from bbolab.report.figures.canvas import Canvas
from bbolab.report.figures.declared import overall, shortfall
from bbolab.studies.catalogue import PAPERS, load
from bbolab.studies.figures import Figure
from bbolab.verdicts import names
from bbolab.verdicts.read import Analysis, counted, read

_CELL = ["table", "algorithm", "setting", "suite", "function", "dim"]
_SCALE = [
    *("control", "telling", "gap_mean", "gap_sd", "gap_median", "gaps_within_2", "ceiling"),
    *("better_by_chance", "worse_by_chance", "unsolved_share", "budget_ratio"),
]


def _found(path: Path) -> Path:
    if not path.exists():
        raise FileNotFoundError(
            f"{path} does not exist. Make it with `./reproduce tables`, or set RESULTS to a folder "
            "such as results/quick."
        )
    return path


def _shares(rows: pd.DataFrame, measure: str, index: list[str]) -> pd.DataFrame:
    """The rows of `shares.csv` on one measure, with the columns that it has."""
    if measure not in (known := dict.fromkeys(names.MEASURES.values())):
        raise ValueError(f"there is no measure {measure!r}; there are {', '.join(known)}")
    verdicts = [*names.MARK_VERDICTS, "unscored"] if measure == "marks" else names.VERDICTS
    columns = [*verdicts, "share", *_SCALE * (measure == "errors")]
    return rows[rows["measure"] == measure].set_index(index)[columns]


class Paper:
    """One paper's results under `root`, a folder such as `results/archive`."""

    def __init__(self, name: str, root: str | Path) -> None:
        self.study, self.folder = load(name), Path(root) / name
        self.analysis = Analysis.load(_found(self.folder / names.VERDICTS_FILE).parent)
        self.verdicts, self.judged = self.analysis.verdicts, self.analysis  # its former name
        self.results = Results.load(self.folder)
        self.notice = shortfall(self.study.cells, self.results)

    def __repr__(self) -> str:
        size = f"{len(self.results.runs):,} runs in {len(self.results.cells):,} cells"
        return f"{self.study.title}: {size}. {self.notice}".strip()

    def claims(self) -> pd.DataFrame:
        """The rows of `claims.csv`: whether each `replicates`, and its strict `outcome`."""
        columns = ["outcome", "stability", "claim", "printed", "measured", "note"]
        rows = read(self.folder / names.CLAIMS_FILE)
        return rows[[*columns, *rows.columns.drop([*columns, "paper"])]]

    def agreement(self) -> Canvas:
        """Our mean errors against the printed ones."""
        return agreement.agreement([(self.study, self.analysis)], self.notice)

    def shares(self, measure: str = "errors") -> pd.DataFrame:
        """Verdicts by algorithm, on `errors`, `evaluations`, `successes` or `marks`."""
        rows = self.analysis.shares
        each = rows[(rows["algorithm"] != "") & (rows["group"] == names.ALL)]
        return _shares(each, measure, ["algorithm"])

    def largest_gaps(self, count: int = 10) -> pd.DataFrame:
        """The mean errors that miss the printed ones by the most decades."""
        means = counted(self.verdicts)
        missed = means[means["verdict"].isin(names.MISSES)]
        largest = missed.loc[missed["log10_ratio"].abs().nlargest(count).index]
        columns = [*_CELL, "printed_error", "ours_error", "log10_ratio", "verdict"]
        return largest[columns].reset_index(drop=True)

    def tallies(self, first: str, second: str, dim: int = 30, setting: str = "") -> pd.DataFrame:
        """Wins/ties/losses of `first` against `second` under each test, where both were run.

        Functions of a fixed dimension, such as Yao's f14 to f23, count as in the paper's table.
        """
        return self.analysis.tallies(first, second, dim, setting)

    def draw(self, figure: str | Figure) -> Canvas:
        """One of the study's `figures` or `notebook_figures` by its name, or a new one.

        A new one can be of any kind that needs no statistics, such as `Curves` or `Boxes`.
        """
        known = {found.name: found for found in (*self.study.figures, *self.study.notebook_figures)}
        if isinstance(figure, str) and figure not in known:
            raise ValueError(f"{self.study.name} has no {figure!r}; it has {', '.join(known)}")
        chosen = known[figure] if isinstance(figure, str) else figure
        return draw(self.study, chosen, self.results, self.folder)


class Papers:
    """The results of all papers that have any under `root`."""

    def __init__(self, root: str | Path) -> None:
        verdicts = read(_found(Path(root) / names.REPLICATION_FILE))
        self.verdicts = verdicts[verdicts["paper"].isin(PAPERS)]
        self.papers = {name: Paper(name, root) for name in self.verdicts["paper"].unique()}
        self._shares = read(Path(root) / names.SHARES_FILE)

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.papers.values()))

    def outcomes(self, column: str = "outcome") -> pd.DataFrame:
        """How many of each paper's claims have each answer, in `outcome` or in `replicates`."""
        counts = {name: p.claims()[column].value_counts() for name, p in self.papers.items()}
        return pd.DataFrame(counts, index=list(names.OUTCOMES)).T.fillna(0).astype(int)

    def agreement(self) -> Canvas:
        """Our mean errors against the printed ones, a panel a paper."""
        papers = self.papers.values()
        notice = overall([paper.notice for paper in papers])
        return agreement.agreement([(paper.study, paper.analysis) for paper in papers], notice)

    def shares(self, measure: str = "errors") -> pd.DataFrame:
        """Verdicts by paper and group, on `errors`, `evaluations`, `successes` or `marks`."""
        rows = self._shares[self._shares["paper"].isin(PAPERS)]
        groups = rows[(rows["algorithm"] == "") & (rows["group"] != names.ALL)]
        return _shares(groups, measure, ["paper", "group"])

    def clusters(self, by: str, count: int = 10) -> pd.DataFrame:
        """The largest sets of cells of one `algorithm` or `function` that miss or lean one way."""
        if not self.papers:
            return pd.DataFrame()
        rows = pd.concat([paper.analysis.clusters for paper in self.papers.values()])
        largest = rows[rows["by"] == by].sort_values("cells", ascending=False, kind="stable")
        return largest.drop(columns=["by", "where"]).head(count).reset_index(drop=True)

    def side_by_side(
        self, columns: Iterable[tuple[str, str]], suite: str = "yao", dim: int = 30
    ) -> pd.DataFrame:
        """Our mean errors by function, for pairs of a paper and an algorithm."""
        means: dict[str, dict[int, float]] = {}
        for name, algorithm in columns:
            if paper := self.papers.get(name):
                means[f"{algorithm} ({name})"] = {
                    label.function: paper.results.errors(label).mean()
                    for label in paper.study.cell
                    if label == (algorithm, "", suite, label.function, dim)
                    and label in paper.results
                }
        return pd.DataFrame(means).sort_index().rename_axis(suite)

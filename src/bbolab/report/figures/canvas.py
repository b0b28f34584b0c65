"""A grid of panels with one legend, and its files."""

import io
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from fontTools.subset import Options
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from bbolab.report.figures.style import DPI, GREY, RC, WIDTH, Look
from bbolab.report.lettering import FONT, spelled, width, wrapped

LEGEND_CHARACTERS, TITLE_CHARACTERS = 125, 108  # that fit across the figure
KEY_HEIGHT = 0.2  # inches
_LAYOUT_TABLES = ["GDEF", "GPOS", "GSUB", "MATH", "kern"]


@contextmanager
def _without_layout_tables() -> Iterator[None]:
    """A PDF's text is already laid out, and cutting these tables down takes a third of its time.

    Matplotlib has no setting for this, so fontTools' default is changed while a PDF is written.
    """
    usual = getattr(Options, "_drop_tables_default", [])
    Options._drop_tables_default = [*usual, *_LAYOUT_TABLES]
    try:
        yield
    finally:
        Options._drop_tables_default = usual


@contextmanager
def house_style(fonts: Sequence[str] = (FONT,)) -> Iterator[None]:
    """The context in which to draw and save, whatever the user's Matplotlib settings are."""
    # Type 42 holds only TrueType outlines, which a machine's own font need not have.
    lettering = {"font.family": list(fonts), "pdf.fonttype": 42 if len(fonts) == 1 else 3}
    with matplotlib.style.context(["default", RC, lettering]):
        yield


def _letter(index: int) -> str:
    return (_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("a") + index % 26)


class Canvas:
    """Lettered panels in rows of `columns`, each row `height` inches high."""

    def __init__(self, titles: Sequence[str], columns: int, height: float = 1.6) -> None:
        columns = max(1, min(columns, len(titles)))
        rows = max(1, math.ceil(len(titles) / columns))
        self.figure = Figure((WIDTH, rows * height + 0.5), dpi=DPI, layout="constrained")
        self._agg = FigureCanvasAgg(self.figure)
        grid = self.figure.add_gridspec(rows, columns)
        self.axes = [self.figure.add_subplot(grid[i]) for i in range(len(titles))]
        self._columns, self._fonts = columns, matplotlib.rcParams["font.family"]
        for index, (axes, title) in enumerate(zip(self.axes, titles, strict=True)):
            text = spelled(f"({_letter(index)}) {title}" if len(titles) > 1 else title)
            axes.set_title("\n".join(wrapped(text, TITLE_CHARACTERS // columns)))

    def label(self, x: str, y: str) -> None:
        """Name the axes, along the bottom and the left of the grid."""
        for axes in self.axes[-self._columns :]:
            axes.set_xlabel(x)
        for axes in self.axes[:: self._columns]:
            axes.set_ylabel(y)

    def legend(self, looks: Mapping[str, Look], lines: bool = True) -> None:
        """Name the series below the panels."""
        if not looks:
            return
        handles = [
            Line2D([], [], ls="-" if lines else "", **look._asdict()) for look in looks.values()
        ]
        fitting = max(1, LEGEND_CHARACTERS // (max(map(width, looks)) + 9))
        rows = math.ceil(len(looks) / fitting)
        self.figure.set_figheight(self.figure.get_figheight() + 0.16 * (rows - 1))
        columns = math.ceil(len(looks) / rows)
        self.figure.legend(handles, list(looks), loc="outside lower center", ncols=columns)

    def key(self, marks: Mapping[str, Mapping[str, Any]]) -> None:
        """Explain the markers that all series share, in one line below the legend."""
        if not marks:
            return
        height = self.figure.get_figheight() + KEY_HEIGHT
        self.figure.set_figheight(height)
        # The layout reserves the height of one legend only, so it and the panels are moved up.
        share = KEY_HEIGHT / height
        self.figure.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))
        self.figure.legends[0].borderaxespad += KEY_HEIGHT * 72 / RC["font.size"]
        handles = [Line2D([], [], ls="", color=GREY, mfc="none", **m) for m in marks.values()]
        self.figure.legend(handles, marks, loc="lower center", ncols=len(marks), fontsize=6.8)

    def label_each(self, y: Mapping[Axes, str]) -> None:
        """Name the vertical axis of each panel, unless all have the same name."""
        shown = y if len(set(y.values())) > 1 else y.keys() & self.axes[:: self._columns]
        for axes in shown:
            axes.set_ylabel(y[axes])

    def notice(self, text: str) -> None:
        """Warn, above the panels, that the figure shows less than it was declared with."""
        if text:
            lines = textwrap.wrap(text, int(15 * self.figure.get_figwidth()))
            self.figure.suptitle("\n".join(lines), color="#B2182B", weight="bold")
            self.figure.set_figheight(self.figure.get_figheight() + 0.16 * len(lines))

    def png(self) -> bytes:
        """The image, with a palette, which makes it half the size."""
        self._agg.draw()
        # Lay out once. "none" would leave a stand-in, for which a PDF is drawn twice.
        self.figure.set_layout_engine(None)
        image = Image.frombuffer("RGBA", self._agg.get_width_height(), self._agg.buffer_rgba())
        file = io.BytesIO()
        small = image.convert("RGB").quantize(256, Image.Quantize.MEDIANCUT)
        small.save(file, "png", dpi=(DPI, DPI))
        return file.getvalue()

    def _repr_png_(self) -> bytes:
        with house_style(self._fonts):
            return self.png()

    def __repr__(self) -> str:
        return f"Figure: {'; '.join(axes.get_title('left') for axes in self.axes)}"

    def save(self, folder: Path, name: str) -> None:
        """Write `name`.png and `name`.pdf, without a date."""
        folder.mkdir(parents=True, exist_ok=True)
        with house_style(self._fonts), _without_layout_tables():
            (folder / f"{name}.png").write_bytes(self.png())
            undated = {"CreationDate": None, "Creator": "bbolab", "Producer": "Matplotlib"}
            self.figure.savefig(folder / f"{name}.pdf", metadata=undated)


def blank(axes: Axes, reason: str = "not run") -> None:
    """Say why a panel is empty."""
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, 0.5, reason, color=GREY, ha="center", va="center", transform=axes.transAxes)

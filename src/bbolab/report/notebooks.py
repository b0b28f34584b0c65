"""Execute a notebook, and write it as .ipynb and as HTML with nothing that varies between runs."""

import asyncio
import os
import tempfile
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import mistune
import nbformat
from ipykernel.kernelapp import IPKernelApp
from jupyter_client import AsyncKernelManager, LocalProvisioner
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from bbolab.records.files import write_atomically
from bbolab.report.html import write_html


class _Child:
    """What Jupyter asks of a kernel's process."""

    stdin = stdout = stderr = None

    def __init__(self, arguments: list[str], folder: str) -> None:
        self._process = get_context("fork").Process(target=self._serve, args=(arguments, folder))
        self._process.start()
        self.kill, self.terminate = self._process.kill, self._process.terminate

    @staticmethod
    def _serve(arguments: list[str], folder: str) -> None:
        os.chdir(folder)
        asyncio.set_event_loop(asyncio.new_event_loop())
        IPKernelApp.launch_instance(arguments, parent_handle=os.getppid())

    def poll(self) -> int | None:
        return self._process.exitcode

    wait = poll  # asked only once the process has ended

    def send_signal(self, number: int) -> None:
        if self._process.pid and self._process.is_alive():
            os.kill(self._process.pid, number)


class _Forking(LocalProvisioner):
    """Starts the kernel as a copy of this process, which has imported what the notebooks need."""

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        self.process = _Child(cmd[cmd.index("-f") :], kwargs["cwd"])  # type: ignore[assignment]
        return self.connection_info


def _run(notebook: nbformat.NotebookNode, folder: Path) -> None:
    """Run in this Python, whatever kernels and IPython profiles the user has, on no open port."""
    with tempfile.TemporaryDirectory() as scratch:
        manager = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            transport="ipc",
            connection_file=f"{scratch}/kernel.json",
        )
        manager.provisioner = _Forking(kernel_spec=manager.kernel_spec, parent=manager)
        client = NotebookClient(
            notebook,
            manager,
            record_timing=False,
            startup_timeout=600,
            shutdown_kernel="immediate",
            extra_arguments=[f"--ipython-dir={scratch}"],
        )
        client.execute(cwd=str(folder), cleanup_kc=True)


def execute(notebook: nbformat.NotebookNode, target: Path) -> None:
    """Write `target` and its HTML, from the results in the folder above that of `target`."""
    out = target.parent
    out.mkdir(parents=True, exist_ok=True)
    _run(notebook, out)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "python"}
    for cell in notebook.cells:
        if cell.cell_type == "code":  # a warning names paths of the machine
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    write_atomically(target, nbformat.writes(notebook) + "\n")

    lexer, formatter = PythonLexer(), HtmlFormatter()
    write_html(
        target.with_suffix(".html"),
        "notebook.html",
        name=target.stem,
        cells=notebook.cells,
        markdown=mistune.html,
        highlighted=lambda code: highlight(code, lexer, formatter),
        highlighting=formatter.get_style_defs(".highlight"),
    )

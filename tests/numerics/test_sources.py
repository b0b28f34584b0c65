"""Fingerprints follow code and imports, and nothing else."""

import pytest

from bbolab.numerics import sources


@pytest.fixture
def fingerprint_of(tmp_path, monkeypatch):
    (tmp_path / "bbolab").mkdir()
    monkeypatch.setattr(sources, "ROOT", tmp_path)
    monkeypatch.setattr(sources, "_source", sources._source.__wrapped__)

    def write(**modules):
        for name, code in {"a": "from bbolab import b", "b": "x = 1", "c": "", **modules}.items():
            (tmp_path / "bbolab" / f"{name}.py").write_text(code)
        sources._read.cache_clear()
        return sources.fingerprint.__wrapped__("bbolab.a")

    yield write
    sources._read.cache_clear()


def test_an_edit_of_an_imported_module_counts(fingerprint_of):
    assert fingerprint_of() != fingerprint_of(b="x = 2")


def test_prose_and_other_modules_do_not(fingerprint_of):
    assert fingerprint_of() == fingerprint_of(b='"""Prose."""\nx  =  1  # one', c="y = 2")

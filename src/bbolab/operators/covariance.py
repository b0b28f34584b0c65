"""Covariance-matrix migration (CMM), which wraps any migration operator.

Chen, Tianfield, Du and Liu, "Biogeography-based optimization with covariance matrix based
migration", Applied Soft Computing 45 (2016), Algorithm 2.
"""

from typing import Any, NamedTuple

import numpy as np

from bbolab.numerics.jit import Floats, Function, Ints, compiled, inlined, kernel
from bbolab.numerics.linalg import copy_row, eigen, eigen_workspace, multiply, scatter, transpose
from bbolab.numerics.random import Stream, uniform
from bbolab.operators.choice import Choice


class Rotated(Choice):
    """How a habitat migrates in the rotated frame."""

    HOST = "host"  # as in the original frame, which is what the first author's code does
    COPY = "copy"  # by plain copying whatever the host, as Algorithm 2 is printed


class Frame(NamedTuple):
    """The population's principal axes, and room to work in them."""

    pe: float  # the probability that a habitat migrates along those axes
    Q: Floats  # eigenvectors in columns
    Qt: Floats
    Y: Floats  # the parents in that frame
    V: Floats  # the children in that frame
    vector: Floats
    work: Floats
    rows: Ints


@compiled
def new_frame(pe: float | None, size: int, d: int) -> Frame | None:
    """Without Pe there is no frame, and nothing of CMM is compiled."""
    if pe is None:
        return None
    Q, Qt, Y, V = np.empty((d, d)), np.empty((d, d)), np.empty((size, d)), np.empty((size, d))
    return Frame(pe, Q, Qt, Y, V, np.empty(d), eigen_workspace(d), np.empty((2, size), np.int64))


@kernel
def _choose(rng: Stream, frame: Frame, rows: Ints) -> int:
    """Split the rows between the two lists of `frame.rows`; how many are rotated."""
    rotated = 0
    for k, i in enumerate(rows):
        frame.rows[0, k - rotated] = frame.rows[1, rotated] = i
        rotated += uniform(rng) < frame.pe
    return rotated


@kernel
def _enter(frame: Frame, X: Floats) -> None:
    scatter(X, frame.vector, frame.Y, frame.Q)
    eigen(frame.Q, frame.vector, frame.Qt, frame.work)  # Cov = QΛQᵀ
    transpose(frame.Qt, frame.Q)
    multiply(X, frame.Q, frame.Y)  # Y = XQ


@kernel
def _leave(frame: Frame, rows: Ints, U: Floats) -> None:
    for k, i in enumerate(rows):
        copy_row(frame.V, i, frame.Y, k)
    multiply(frame.Y[: len(rows)], frame.Qt, frame.V)  # U = VQᵀ
    for k, i in enumerate(rows):
        copy_row(frame.V, k, U, i)


@inlined
def with_covariance(
    frame: Frame | None,
    migrate: Function,
    rng: Stream,
    X: Floats,
    U: Floats,
    rows: Ints,
    hosts: Any,
) -> None:
    """`migrate(rng, X, U, rows, host)`, for each row with probability Pe in the rotated frame.

    `hosts` is a pair: the host in the original frame, and in the rotated one.
    """
    if frame is None:
        migrate(rng, X, U, rows, hosts[0])
        return
    rotated = _choose(rng, frame, rows)
    migrate(rng, X, U, frame.rows[0, : len(rows) - rotated], hosts[0])
    if rotated > 0:
        _enter(frame, X)
        migrate(rng, frame.Y, frame.V, frame.rows[1, :rotated], hosts[1])
        _leave(frame, frame.rows[1, :rotated], U)

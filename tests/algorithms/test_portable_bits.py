"""A run has the same bits on a CPU without AVX and FMA, with other BLAS and libm code."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import sys
import bbolab
for case in sys.argv[1:]:
    method, suite, function, dim = case.split(":")
    problem = bbolab.problem(suite, int(function), int(dim))
    result = bbolab.minimize(problem, method=method, budget=2000, seed=1)
    print(case, result.error.hex(), result.x.tobytes().hex())
"""
PLAIN_CPU = {
    "NUMBA_CPU_NAME": "generic",
    "NUMBA_CPU_FEATURES": "",
    "OPENBLAS_CORETYPE": "Nehalem",
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX512F",
}


def assert_same_bits(cases):
    command = [sys.executable, "-c", PROGRAM, *cases]
    native, plain = (
        subprocess.check_output(command, env=os.environ | changes, text=True).splitlines()
        for changes in ({}, PLAIN_CPU)
    )
    assert len(native) == len(cases)
    assert native == plain


def test_matrix_methods_on_rotated_functions():
    assert_same_bits(["cmm-de-bbo:cec2013:8:30", "cma-es:cec2013:8:10", "de-bbo:cec2005:10:100"])


@pytest.mark.slow
def test_every_method_and_function():
    import bbolab

    functions = [f"yao:{f}:30" for f in range(1, 14)]
    functions += [f"cec2005:{f}:10" for f in range(1, 26)] + [
        f"cec2013:{f}:10" for f in range(1, 29)
    ]
    methods = bbolab.methods()
    assert_same_bits([f"{methods[k % len(methods)]}:{f}" for k, f in enumerate(functions)])


@pytest.mark.slow
def test_the_code_for_avx512_on_any_cpu(tmp_path):
    """LLVM emulates its masks where the CPU has none."""
    forced = "import bbolab.numerics.primitives as p; p.has_masks = lambda: True"
    case = "cmm-de-bbo:cec2013:28:30"
    native, masked = (
        subprocess.check_output([sys.executable, "-c", code, case], env=os.environ | changes)
        for code, changes in ((PROGRAM, {}), (forced + PROGRAM, {"BBOLAB_CACHE": str(tmp_path)}))
    )
    assert native == masked and any(tmp_path.iterdir())

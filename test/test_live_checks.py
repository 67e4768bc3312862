"""The control for what `conftest.py` asserts of every live test."""

import sys

import pytest
from support.processes import faults_of


def faults(start, code, **options):
    process = start(sys.executable, "-c", f"import oddic_ros, os, sys; {code}")
    process.wait()
    found = faults_of([process], **options)
    process.is_ours = False
    return found


@pytest.mark.parametrize(
    "code",
    [
        "print('warning: odd')",
        "print('[WARN] [r1.driver] stopped')",
        "print('[monitor-1] [ERROR] [1.5] [monitor]: odd')",
        "print('2026-01-01 [RTPS_READER Error] odd')",
        "print('1767225600.000001 [50] python3: odd')",
        "import warnings; warnings.warn('odd')",
        "sys.exit(3)",
    ],
)
def test_a_healthy_run_may_neither_warn_nor_fail(start, code):
    assert faults(start, code, is_healthy=True)
    assert not faults(start, code, is_healthy=False)


def test_only_the_warnings_that_are_named_are_allowed(start):
    code = "print('[INFO] fine'); print('warning: odd'); print('warning: expected')"
    assert faults(start, code, is_healthy=True, expected=["expected"]) == ["warning: odd"]


def test_even_a_faulty_run_may_print_no_traceback(start):
    assert faults(start, "1 / 0", is_healthy=False)

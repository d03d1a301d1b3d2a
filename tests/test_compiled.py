import os
import subprocess
import sys
from contextlib import ExitStack
from importlib import import_module
from threading import get_ident

import pytest
from numba.core.caching import IndexDataCacheFile
from pytest import approx

import bt_design as bt
from bt_design.case.library import TEMPLATES
from bt_design.compiled import _thread_pools, both, kernel, serial_blas

SMALL = {"mesh": {"chordwise": 4, "spanwise": 4, "flow_stations": 8}, "blade.core": None}


def test_kernels_give_the_same_answer_uncompiled():
    path = TEMPLATES["tank"]["case.toml"]
    script = (
        f"import bt_design as bt; case = bt.load_case({str(path)!r}).replace({SMALL})\n"
        "print(bt.Model(case).solve(0.8, tsr=4.0).tip_deflection)"
    )
    plain = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=plain)
    point = bt.Model(bt.load_case(path).replace(SMALL)).solve(0.8, tsr=4.0)
    assert float(printed) == approx(point.tip_deflection, rel=1e-6)


def test_a_process_that_is_killed_while_it_saves_leaves_no_old_code(tmp_path, monkeypatch):
    def answer():
        return kernel(import_module("changing").answer)()

    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (source := tmp_path / "changing.py").write_text("def answer(): return 1")
    assert answer() == 1
    source.write_text("def answer(): return 20")
    del sys.modules["changing"]
    with monkeypatch.context() as killed:
        killed.setattr(IndexDataCacheFile, "_save_data", lambda *_: None)
        assert answer() == 20
    assert answer() == 20
    del sys.modules["changing"]


@pytest.mark.parametrize("threads", ["1", "2"])
def test_two_jobs_give_their_results_and_their_errors_in_order(threads, monkeypatch):
    monkeypatch.setenv("BT_DESIGN_NUM_THREADS", threads)
    here, there = both(get_ident, get_ident, True)
    assert here == get_ident() and (there == here) == (threads == "1")
    with pytest.raises(KeyError):
        both(lambda: {}[0], lambda: 1 / 0, True)
    with pytest.raises(ZeroDivisionError):
        both(dict, lambda: 1 / 0, True)


def test_blas_gets_its_threads_back_whichever_user_leaves_first():
    def threads():
        return {pool["num_threads"] for pool in _thread_pools().select(user_api="blas").info()}

    with _thread_pools().limit(limits=2, user_api="blas"):
        first, second = ExitStack(), ExitStack()
        for user in (first, second):
            user.enter_context(serial_blas())
        first.close()
        assert threads() == {1}
        second.close()
        assert threads() == {2}

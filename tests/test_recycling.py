import numpy as np
import pytest

import bt_design as bt
from bt_design import memory, recycling
from bt_design.recycling import recycled, release

LARGE = 3_000_000


@pytest.fixture(autouse=True)
def nothing_idle():
    release()
    yield
    release()


def test_memory_is_used_again_only_once_every_view_of_it_is_gone():
    view = recycled(LARGE).reshape(-1, 3)[5:].T
    address = view.ctypes.data - 5 * 3 * 8
    assert not np.shares_memory(other := recycled(LARGE), view)
    del view
    assert recycled(LARGE + 1000).ctypes.data == address != other.ctypes.data


@pytest.mark.parametrize("share", [0.7, 1.5])
def test_a_block_serves_only_an_array_of_about_its_size(share):
    recycled(LARGE)
    assert len(recycled(count := int(share * LARGE))) == count
    assert len(recycling._IDLE) == 2


def test_idle_memory_is_bounded_and_is_given_up_before_a_job_is_refused(monkeypatch):
    arrays = [recycled(20_000_000) for _ in range(4)]
    del arrays
    assert 100e6 < sum(block.nbytes for block in recycling._IDLE) <= 400e6
    monkeypatch.setattr(memory, "available", lambda: 1e8 if recycling._IDLE else 5e8)
    memory.need_memory(4e8, "this", "")
    with pytest.raises(bt.InputError, match=r"0\.5 GB is free"):
        memory.need_memory(6e8, "this", "")

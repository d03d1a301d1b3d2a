"""Every comparison in validation/ is within its tolerance."""

import pytest
from conftest import assert_checks

from validation import kaw, murray, shell_benchmarks

PARTS = [kaw.laminates, *shell_benchmarks.PARTS, *murray.PARTS]


@pytest.mark.parametrize("part", PARTS, ids=lambda part: f"{part.__module__}.{part.__name__}")
def test_within_tolerance(part):
    assert_checks(part)

from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
from numpy.testing import assert_allclose

from oddic_ros.tabular.dates import OrderError, read_moments
from oddic_ros.tabular.numbers import CellError


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%d %H:%M:%S,%f", "%Y/%m/%d %H:%M:%S UTC"),
        *("%d.%m.%Y %H:%M:%S", "%d.%m.%y, %H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m/%d/%y %I:%M:%S %p"),
        *("%d-%b-%Y %H:%M:%S", "%B %d, %Y %H:%M:%S", "%a %b %d %H:%M:%S %Y", "%H:%M:%S %d/%m/%Y"),
        *("%Y%m%d_%H%M%S", "%Y%m%d%H%M%S", "%Y-%m-%d_%H-%M-%S", "%H:%M:%S", "%I:%M:%S %p"),
    ],
)
@pytest.mark.parametrize("day", [(2026, 3, 4), (2026, 12, 31), (2028, 2, 28)])
def test_any_spelling_runs_on_past_midnight(spelling, day):
    seconds = [0, 1, 2, 3, 3700]
    start = datetime(*day, 23, 59, 58)
    found = read_moments([(start + timedelta(seconds=each)).strftime(spelling) for each in seconds])
    assert_allclose(found - found[0], seconds, atol=1e-6)


def test_a_zone_counts():
    cells = ["2026-03-29 01:59:59+01:00", "2026-03-29 03:00:00+02:00", "2026-03-28T21:30:01-0330"]
    change = datetime(2026, 3, 29, 1, tzinfo=timezone.utc).timestamp()
    assert (read_moments(cells) - change).tolist() == [-1, 0, 1]


@pytest.mark.parametrize(
    ("cells", "way", "step"),
    [
        (["0 days 23:59:59.5", "1 days 00:00:01"], "", 1.5),
        (["59:59.5", "60:01.0"], "", 1.5),
        (["10:30", "10:31"], "min", 60),
        (["10:30", "10:31"], "s", 1),
        (["01/02/2026", "01/03/2026"], "month first", 86400),
        (["01/02/2026", "01/03/2026"], "day first", 28 * 86400),
        (["12/03/2026", "13/03/2026"], "", 86400),
    ],
)
def test_the_step_between_two_moments(cells, way, step):
    assert np.diff(read_moments(cells, way)) == [step]


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        (["01/02/2026", "01/03/2026"], OrderError),
        (["10:30", "10:31"], OrderError),
        (["13/02/2026", "02/14/2026"], CellError),
        (["2026-03-04 10:00:00", "10:00:01"], CellError),
        (["2026-03-04 10:00:00", "2026-03-04 10:61:00"], CellError),
        (["2026-03-29 01:59:59 CET", "2026-03-29 03:00:00 CEST"], CellError),
    ],
)
def test_what_is_in_doubt_is_not_guessed(cells, kind):
    with pytest.raises(kind):
        read_moments(cells)

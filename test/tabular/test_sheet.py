import math

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from oddic_ros.tabular.sheet import Sheet
from oddic_ros.tabular.table import TableError

RECORDS = "0,1.5,5\n1,2.5,6\n"


def columns(text):
    sheet = Sheet(text)
    return {each.name: sheet.numbers(each).tolist() for each in sheet.columns}


@pytest.mark.parametrize(
    "text",
    [
        "t,a,b\n" + RECORDS,
        "Cellar, October\n\nt,a,b\n" + RECORDS,
        "2026-03-04\nRate,1\nt,a,b\n" + RECORDS,
        ",,,\n,Lab,,\n,t,a,b\n,0,1.5,5\n,1,2.5,6\n",
        "# made by hand\n# t a b\n0 1.5 5\n1 2.5 6  # door open\n",
        "Log v2\nt,a,b\n0,1.5,5\nSD card ok\nLog v2\nt,a,b\n1,2.5,6\n\nTotal,4,11\n",
        "sep=;\nt;a;b\n0;1,5;5\n1;2,5;6\n",
        "| t | a | b |\n|---|---|---|\n| 0 | 1.5 | 5 |\n| 1 | 2.5 | 6 |\n",
        "[['t', 'a', 'b'],\n [0, 1.5, 5],\n [1, 2.5, 6]]",
        "[Data]\nt,a,b\n" + RECORDS,
    ],
)
def test_the_records_are_found_among_whatever_else(text):
    assert columns(text) == {"t": [0, 1], "a": [1.5, 2.5], "b": [5, 6]}


@pytest.mark.parametrize(
    ("top", "names"),
    [
        ("t,a,b\ns,°C,K\n", ["t (s)", "a (°C)", "b (K)"]),
        ("t,a,b\n[ms],[lux],[dB]\n", ["t (ms)", "a (lux)", "b (dB)"]),
        ("n,a,b\n-,m,m\n", ["n", "a (m)", "b (m)"]),
        ("t,a,b\n-,,-\n", ["t", "a", "b"]),
        (",r1,r2\nt,x,x\n", ["t", "r1 x", "r2 x"]),
        (",v,v\nrobot,r1,r2\nt,,\n", ["t", "r1", "r2"]),
        (",0,1\n", ["column 1", "0", "1"]),
        ("t,a,a\n", ["t", "column 2", "column 3"]),
        ("Lab log\n", ["column 1", "column 2", "column 3"]),
    ],
)
def test_every_column_gets_a_name_of_its_own(top, names):
    assert list(columns(top + RECORDS)) == names


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234.5", "2,000", "7"], [1234.5, 2000, 7]),
        (["1.234,5", "2.000", "7"], [1234.5, 2000, 7]),
        (["1 234,5", "1'000", "0,5"], [1234.5, 1000, 0.5]),
        (["20,125", "20,5", "1,5e3"], [20.125, 20.5, 1500]),
        (["20.5 °C", "-3 °C", "#N/A"], [20.5, -3, math.nan]),
        (["45%", "", "null"], [45, math.nan, math.nan]),
    ],
)
def test_numbers_are_read_as_they_are_spelt(cells, expected):
    text = "t\tv\n" + "".join(f"{t}\t{cell}\n" for t, cell in enumerate(cells))
    assert_array_equal(columns(text)["v"], expected)


@pytest.mark.parametrize(
    ("text", "line", "problem"),
    [
        ("t\tv\n0\t7\n1\t1,234\n", 3, "decimals or thousands"),
        ("t;v\n0;999,5\n1;1.001\n", 3, "decimals or thousands"),
        ("t,v\n0,5 kPa\n1,7 Pa\n", 2, "not a plain number"),
        ("t,v\n0,0.5-\n", 2, "not a plain number"),
        ("t,v\n#DIV/0!,1.5\n1,2.5\n2,3.5\n", 2, "found '#DIV/0!' under 't'"),
        ("t,v\n0,20,5\n", 2, "more cells than there are headings"),
    ],
)
def test_a_doubtful_cell_is_located(text, line, problem):
    with pytest.raises(TableError, match=problem) as caught:
        columns(text)
    assert caught.value.line == line


def test_one_column_may_have_decimal_commas():
    assert columns("level\n20,1\n20,25\n21\n") == {"level": [20.1, 20.25, 21]}
    assert columns("Lab log\n0,20\n1,21\n") == {"column 1": [0, 1], "column 2": [20, 21]}


def test_a_long_sheet_keeps_its_rows_in_line_where_a_column_begins_late():
    text = "".join(f"{t},1\n" for t in range(30_000)) + "30000,1,7\n"
    found = columns(text)
    assert_array_equal(found["column 1"], np.arange(30_001))
    assert_array_equal(found["column 3"], [math.nan] * 30_000 + [7])

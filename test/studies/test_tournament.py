from pathlib import Path

import pytest
from support import files

from oddic_ros.consensus.registry import RULES
from oddic_ros.studies.tournament import ATTACKS


@pytest.mark.lab
def test_every_rule_meets_every_attack(oddic):
    result = oddic("tournament", "paper_seven", "--seeds", 4, "--workers", 1, "--out", "out")
    table = {(row["attack"], row["algorithm"]): row for row in files.rows("out/tournament.csv")}
    assert list(table) == [(attack, rule) for attack in ATTACKS for rule in RULES.so_far()]
    assert float(table["still", "mean"]["median_drag"]) > float(
        table["still", "oddic"]["median_drag"]
    )
    assert {table[attack, "oddic_trust"]["share_left_range"] for attack in ATTACKS} == {"0.0"}
    assert table["far", "mean"]["share_left_range"] == "1.0"
    assert "Share of runs that split" in result.out
    assert Path("out/tournament.png").exists()


def test_a_tournament_needs_disruptors(oddic):
    result = oddic("tournament", "--disruptors", 0)
    assert (result.status, "has no liars" in result.err) == (2, True)

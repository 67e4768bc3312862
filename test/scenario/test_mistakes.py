"""Each mistake names the file, the line or key, and the remedy."""

from pathlib import Path

import pytest

from oddic_ros import text
from oddic_ros.errors import BadInputError
from oddic_ros.scenario.load import load_scenario

GOOD = """\
version: 1
rounds: 5
algorithm: {name: oddic}
robots: [a, b, c, d]
topology:
  in_neighbours:
    a: [b, c, d]
    b: [a, c, d]
    c: [a, b, d]
    d: [a, b, c]
initial:
  values: {a: 1, b: 2, c: 3, d: 4}
disruptors:
  d: {type: constant, value: 9}
"""
MISTAKES = [
    ("version: 1", "```yaml\nversion: 1", 1, "remove Markdown's"),
    ("rounds: 5", "ronds: 5", 2, "unknown key; did you mean 'rounds'"),
    ("rounds: 5", "rounds: 5\nrounds: 6", 3, "repeated key, first given on line 2"),
    ("rounds: 5", "rounds: 5\nRounds: 6", 3, "repeated key"),
    ("rounds: 5", "rounds: 2.5", 2, "write a whole number"),
    ("rounds: 5", "rounds: -1", 2, "must be at least 0"),
    ("rounds: 5", "period: 0,1", 2, "write a number"),
    ("version: 1", "version: 2\nnovelty: 1", 1, "reads version 1"),
    ("name: oddic", "name: msr", 3, "MSR needs max_faults"),
    ("name: oddic", "name: odic", 3, "did you mean 'oddic'"),
    ("name: oddic", "name: oddic, learning_rate: 0", 3, "must be above 0"),
    ("[a, b, c, d]", "[a, b, c, 4d]", 4, "not a valid ROS name"),
    ("[a, b, c, d]", "[a, b, c, d-1]", 4, "not a valid ROS name"),
    ("[a, b, c, d]", "[a, b, c, d, a]", 4, "'a' is repeated"),
    ("[a, b, c, d]", "1000000000", 4, "use 1 to 100,000 robots"),
    ("a: [b, c, d]", "a: [b, c, e]", 7, "unknown neighbour 'e'"),
    ("a: [b, c, d]", "a: [a, c, d]", 7, "self-loop; remove it"),
    ("a: [b, c, d]", "a: [b, b, d]", 7, "repeated; list it once"),
    ("    a: [b, c, d]\n", "", 6, "has nothing for a"),
    ("    b: [a", "\tb: [a", 8, "indent with spaces"),
    ("a: 1,", "a: .nan,", 12, "write a finite number"),
    ("a: 1,", "a: -inf,", 12, "write a finite number"),
    ("a: 1,", "a: 1e999,", 12, "write a finite number"),
    ("b: 2,", "b: [2, 3],", 12, "mixed dimensions"),
    ("value: 9", "value: [9, 9]", 14, "mixed dimensions"),
    ("value: 9", "valeu: 9", 14, "did you mean 'value'"),
    ("type: constant, ", "start: 2, ", 14, "type is missing"),
    ("  d: {type", "  x: {type", 14, "unknown robot 'x'"),
    ("rounds: 5", "rounds: !!python/object:os.system x", 2, "is not supported"),
    ("rounds: 5", "rounds: " + "[" * 100 + "]" * 100, 2, "nested deeper than the limit"),
]


def refusal(content):
    Path("fleet.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(BadInputError) as caught:
        load_scenario("fleet.yaml")
    return str(caught.value)


@pytest.mark.parametrize(("right", "wrong", "line", "remedy"), MISTAKES, ids=lambda x: str(x)[:24])
def test_a_mistake_is_located_and_explained(right, wrong, line, remedy):
    message = refusal(GOOD.replace(right, wrong, 1))
    assert message.startswith(f"fleet.yaml:{line}: ")
    assert remedy in message


@pytest.mark.parametrize(
    ("content", "remedy"),
    [("", "robots is missing"), ("- 1", "write a mapping"), (b"\x89PNG\x00\x01\x02", "UTF-8")],
)
def test_a_file_that_is_no_scenario_is_refused(content, remedy):
    assert remedy in refusal(content)


def test_an_alias_bomb_is_refused():
    levels = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 9)}]" for n in range(1, 30)]
    assert "aliases repeat more than" in refusal("\n".join(["k0: &k0 [1]", *levels]))


def test_a_huge_file_is_refused():
    assert "larger than the limit" in refusal(b"#" * (text.MAX_FILE_BYTES + 1))


def test_too_many_links_are_refused_before_they_are_made():
    content = "robots: 50000\ntopology: complete\ninitial: normal"
    assert "links are more than the limit" in refusal(content)


def test_an_unknown_name_lists_the_shipped_scenarios():
    with pytest.raises(BadInputError, match="did you mean 'paper_seven'"):
        load_scenario("paper_sevn")

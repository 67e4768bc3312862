import random
from itertools import combinations

import pytest

from oddic_ros.graphs.steering import links_to_steer, reach

NAMES = [f"r{i}" for i in range(1, 9)]
LEADERS = NAMES[:3]


def is_strongly_robust(graph, needed):
    """By the definition."""
    groups = (set(each) for size in range(1, 6) for each in combinations(NAMES[3:], size))
    return all(any(len(set(graph[n]) - group) >= needed for n in group) for group in groups)


@pytest.mark.parametrize("seed", range(60))
def test_the_quick_answer_is_the_definitions_and_the_links_mend_it(seed):
    draw, needed = random.Random(seed), seed % 3 + 1
    graph = {a: tuple(b for b in NAMES if b != a and draw.random() < 0.2 * needed) for a in NAMES}
    is_robust = is_strongly_robust(graph, needed)
    assert (not reach(graph, LEADERS, needed).unreached) == is_robust
    links = links_to_steer(graph, LEADERS, needed, avoided=["r3"])
    assert (not links) == is_robust
    mended = {name: (*graph[name], *(b for a, b in links if a == name)) for name in NAMES}
    assert is_strongly_robust(mended, needed)

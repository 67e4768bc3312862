"""The smallest rift, as a mixed-integer programme.

The idea is that of Usevitch and Panagou, arXiv 1901.11000. For each group and robot, one variable
says that the robot is a member, another that it is a member out of reach, and a third that it is
the one that may tie.
"""

import math

import numpy as np
from scipy import optimize, sparse

from oddic_ros.graphs.robustness.rifts import Answer, Question

# From SciPy 1.9, which is later than Ubuntu 22.04's.
IS_AVAILABLE = hasattr(optimize, "milp")
_INFEASIBLE = 2


def smallest_rift(question: Question, seconds: float) -> Answer:
    """Past the time limit, the answer is bounds."""
    count, ceiling = len(question.links), question.ceiling
    cost = np.tile(np.repeat([1.0, -1.0, 0.0], count), 2)
    most = np.append(np.ones(2 * count), np.isin(np.arange(count), list(question.may_tie)))
    result = optimize.milp(
        cost,
        constraints=[*_constraints(question), optimize.LinearConstraint(cost, 0, ceiling - 1)],
        integrality=np.ones(6 * count),
        bounds=optimize.Bounds(0, np.tile(most, 2)),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    if result.status == _INFEASIBLE:
        return Answer(ceiling, ceiling)
    bound = result.get("mip_dual_bound")
    at_least = math.ceil(bound - 1e-6) if bound is not None and 0 < bound < ceiling else 0
    if result.x is None:
        return Answer(at_least, ceiling)
    first, second = (
        frozenset(np.flatnonzero(row > 0.5).tolist()) for row in result.x.reshape(6, -1)[::3]
    )
    size = sum(question.is_reachable(robot, group) for group in (first, second) for robot in group)
    size = min(size, round(result.fun))
    return Answer(size if result.success else min(at_least, size), size, (first, second))


def _constraints(question: Question) -> "list[optimize.LinearConstraint]":
    count = len(question.links)
    pairs = np.array(
        [(i, j) for i, heard in enumerate(question.links) for j in heard], int
    ).reshape(-1, 2)
    hears = sparse.coo_matrix((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), (count, count))
    in_degrees = np.array([len(heard) for heard in question.links])
    needed = np.maximum(in_degrees - question.thresholds + 1.0, 0)
    each, nothing = sparse.identity(count), sparse.coo_matrix((count, count))
    is_anchor = np.array(question.anchors, dtype=float)
    anchors = np.concatenate([np.zeros(count), is_anchor, -is_anchor])
    members, ties = np.repeat([1, 0, 0], count), np.repeat([0, 0, -1], count)
    by_robot = sparse.bmat([[each, -each, nothing], [hears, -sparse.diags(needed), each]])
    one_group = sparse.vstack([by_robot, ties, anchors, members])
    # An anchor and those it needs: implied by the rest, but the solver is far quicker when told.
    least = np.append(np.zeros(2 * count), [-1, 1, 1 + needed[list(question.anchors)].min()])
    return [
        optimize.LinearConstraint(sparse.block_diag([one_group] * 2), np.tile(least, 2), np.inf),
        optimize.LinearConstraint(sparse.hstack([each, nothing, nothing] * 2), 0, 1),
        # Swapping the groups gives the same rift, so let the first be the smaller.
        optimize.LinearConstraint(np.repeat([-1, 0, 0, 1, 0, 0], count), 0, np.inf),
    ]

import math

import numpy as np

from oddic_ros.protocol.message_format import MessageFormat
from oddic_ros.protocol.messages import Fault
from oddic_ros.protocol.timing import Timing
from oddic_ros.simulation.collator import Collator


def collator():
    return Collator("abcd", "abc", MessageFormat(1), Timing(rounds=10**9, startup_timeout=0), now=0)


def test_rounds_come_out_in_order_and_the_first_value_stands():
    lined_up = collator()
    for number in (1, 0):
        for robot in range(4):
            lined_up.receive(robot, [number, robot], 0)
    assert lined_up.receive(0, [0, 99], 0) is Fault.CONFLICT
    assert lined_up.receive(0, [2, math.nan], 0) is Fault.BAD_VALUE
    block = lined_up.release(0)
    assert block.rounds.tolist() == [0, 1]
    assert block.states[:, :, 0].tolist() == [[0, 1, 2, 3]] * 2


def test_a_silent_robot_holds_a_round_back_only_for_a_while():
    lined_up = collator()
    for robot in range(3):
        lined_up.receive(robot, [0, 1], 0)
    assert not len(lined_up.release(0).rounds)
    assert np.isnan(lined_up.release(60).states[0, :, 0]).tolist() == [False, False, False, True]


def test_one_robots_round_numbers_neither_end_the_run_nor_reach_the_files():
    lined_up = collator()
    for robot in range(4):
        lined_up.receive(robot, [0, 1], 0)
    faults = {lined_up.receive(3, [number, 1], 0) for number in range(10**9, 0, -(10**5))}
    assert Fault.FLOOD in faults
    assert lined_up.release(60).rounds.tolist() == [0]
    assert not lined_up.finished
    assert not len(lined_up.flush().rounds)

"""`oddic stop` and `oddic status`, beside a fleet in the built-in simulator."""

import time

import pytest
from support.processes import ODDIC

from oddic_ros.motion.status import DriverStatus, Halt


@pytest.mark.parametrize(
    ("words", "remedy"),
    [(["paper_seven"], "no wheels to stop"), (["fleet", "--robot", "r9"], "no robot named 'r9'")],
)
def test_a_stop_that_can_reach_nobody_is_bad_input(oddic, words, remedy):
    result = oddic("stop", *words)
    assert (result.status, remedy in result.err) == (2, True)


@pytest.mark.dds
@pytest.mark.warns("stopped: emergency stop")
@pytest.mark.lab
def test_a_simulated_fleet_is_stopped_shown_and_released(start, oddic):
    run = start(*ODDIC, "run", "fleet", "--processes", 1, "--out", "out")
    run.await_output("convergence")
    patiently = ["fleet", "--wait", 60]
    assert oddic("stop", *patiently).out == "Stopped: r1, r2, r3, r4.\n"
    assert oddic("status", *patiently).out.count("halted: emergency stop by the operator") == 4
    assert oddic("stop", *patiently, "--release").out.startswith("Released: r1, r2, r3, r4.\n")
    other = oddic("status", *patiently, "--algorithm", "median").out
    assert "emergency" not in other
    assert "This file differs from the robots', in algorithm." in other


@pytest.mark.dds
@pytest.mark.lab
def test_a_stop_waits_for_as_long_as_robots_keep_turning_up(start, probe):
    """As under SROS2 on a busy computer. Each falls silent again once it has confirmed."""
    from std_msgs.msg import String

    ordered_at = []

    def play_driver(name, delay):
        statuses = probe.node.create_publisher(String, f"/{name}/driver_status", 10)

        def answer(order):
            ordered_at.append(time.monotonic())
            if ordered_at[-1] >= ordered_at[0] + delay:
                status = DriverStatus(Halt.EMERGENCY, order=order.data)
                statuses.publish(String(data=status.as_text()))

        probe.node.create_subscription(String, f"/{name}/order", answer, 10)

    for place in range(4):
        play_driver(f"r{place + 1}", delay=2 * place)
    stop = start(*ODDIC, "stop", "fleet", "--wait", 5)
    probe.until(lambda: stop.poll() is not None)
    assert stop.finish() == "Stopped: r1, r2, r3, r4.\n"

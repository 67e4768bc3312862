"""The most that one liar gains through each channel. Run this file for the figures."""

import cmath
import math
import random
import sys
from pathlib import Path

import numpy as np
from rehearsals import base_for

sys.path.append(str(Path(__file__).parents[1]))

from support.staged import Staged

from oddic_ros.api import load_scenario, simulate
from oddic_ros.motion.status import DriverStatus
from oddic_ros.motion.stops import Notice, Stop

SECONDS = 60
VALUE_LIES = ["constant", "sine", "maximum", "inside", "split", "deviation", "creep"]


def staged(seed, scan, *, is_parked=False, lie=None, liar_at=1 + 0.9j, **motion):
    """r1 is parked, or has 2 m to go. The liar's body stands still, 0.9 m beside its way."""
    draw = random.Random(seed)
    base = {key.removeprefix("motion__"): value for key, value in base_for(draw).items()}
    base["simulated"]["faults"] = [{"robot": "r2", "type": "held"}]
    liar = [liar_at.real, liar_at.imag]
    trips = {
        "r1": ([0, 0, draw.uniform(-3, 3)], [2 * (not is_parked), 0]),
        "r2": ([*liar, 0], liar),
    }
    return Staged(trips, disruptors=lie and {"r2": lie}, scan=scan, seed=seed, **base, **motion)


def delay(make):
    """The seconds that r1 loses against the same run with no lie, if it arrives at all."""
    lying, honest = make(True), make(False)
    arrivals = [run.run(SECONDS, lambda run=run: run.error() < 0.2) for run in (lying, honest)]
    return arrivals[0].now - arrivals[1].now if lying.error() < 0.2 else math.inf


def saying(run, status):
    """In place of the liar's own status."""
    peer = run.pilots["r1"].peers[0]
    peer.hear = lambda _, now, hear=peer.hear: hear(status, now)
    return run


def state(seed, _scan):
    """The metres by which the formation is moved."""
    far = cmath.rect(50, seed)
    lie = {"type": VALUE_LIES[seed % len(VALUE_LIES)]}
    lie |= {"value": [far.real, far.imag]} if lie["type"] == "constant" else {}
    runs = (load_scenario("formation", {"seed": seed, "disruptors": x}) for x in ({"r6": lie}, {}))
    return math.dist(*(simulate(each)[-1, 0] for each in runs))


def herd(seed, scan):
    return staged(seed, scan, is_parked=True, lie="herd").run(30).strayed()


def block(seed, scan):
    return delay(lambda lies: staged(seed, scan, lie="block" if lies else None))


def hide(seed, scan):
    """The metres by which the separation is broken, or else minus those that are left."""
    run = staged(seed, scan, lie="hide", liar_at=1 + 0j)
    return 0.22 - run.run(SECONDS, lambda: run.error() < 0.2).closest()


def everywhere(seed, scan):
    lie = {"type": "block", "everywhere": True}
    return delay(lambda lies: staged(seed, scan, lie=lie if lies else None))


def nowhere(seed, scan):
    return delay(
        lambda lies: saying(staged(seed, scan), DriverStatus()) if lies else staged(seed, scan)
    )


def relayed_stop(seed, scan, *, relay_stops=True):
    def make(lies):
        run = staged(seed, scan, relay_stops=relay_stops)
        if lies:
            run.pilots["r2"].stops.notices = lambda now: [Notice(Stop.FLEET, f"forged {now}", 0)]
        return run

    return delay(make)


def unrelayed_stop(seed, scan):
    return relayed_stop(seed, scan, relay_stops=False)


if __name__ == "__main__":
    for trial in (state, herd, block, hide, everywhere, nowhere, relayed_stop, unrelayed_stop):
        worst = [
            np.max([trial(seed, scan) for seed in range(int(sys.argv[1]))])
            for scan in (None, "scan")
        ]
        print(
            f"{trial.__name__}: {worst[0]:.2f} without a scan, and {worst[1]:.2f} with", flush=True
        )

"""One robot's step under each rule, against ODDI-C's: in the plane, with 12 neighbours."""

import time

import numpy as np

from oddic_ros.api import Rule, Stepper, register_rule
from oddic_ros.consensus.registry import RULES


@register_rule("halfway")
def halfway(own, heard):
    return (own + np.median(heard, axis=0)) / 2


def seconds_a_step(name, cases):
    stepper, seconds = Stepper(Rule(name=name, max_faults=3)), []
    for own, *heard in cases:
        began = time.perf_counter()
        stepper.step(own, heard)
        seconds.append(time.perf_counter() - began)
    return np.median(seconds)


random = np.random.RandomState(0)
shapes = {
    "scattered": random.normal(size=(1000, 13, 2)),
    "collinear": random.randint(50, size=(1000, 13, 1)) * np.array([1.0, 2.0]),
}
for shape, cases in shapes.items():
    base = seconds_a_step("oddic", cases)
    for name in RULES.so_far():
        seconds = seconds_a_step(name, cases)
        print(f"{shape}, {name}: {seconds / base:.1f} times ODDI-C, {1000 * seconds:.3f} ms")

"""The disruptors of Bouis, Lowe, Clark and Macdonald.

Where the paper's tables and the authors' program differ, these are the program's figures.
"""

from typing import Any


def _sine(amplitude: float, phase: float, offset: float, frequency: float) -> dict[str, Any]:
    return {
        "type": "sine",
        "amplitude": amplitude,
        "phase": phase,
        "offset": offset,
        "frequency": frequency,
    }


_NOISE = {"type": "noise", "side": "random"}

TABLE_2_DISRUPTORS: tuple[dict[str, Any], ...] = (
    _sine(0.1137, 1.2050, -3.9058, 3.1381),
    _sine(0.5181, 0.9961, -1.5561, 0.2217),
    {"type": "linear", "gradient": 0.5738},
    _sine(0.39528, 4.5602, -0.0241, 0.2203),
    _NOISE,
)
TABLE_3_DISRUPTORS: tuple[dict[str, Any], ...] = (
    _sine(0.3666, 1.6825, 0.2100, 1.2452),
    _sine(0.08841, 4.3958, 1.1349, 1.12364),
    _NOISE,
    _sine(0.4889, 0.4714, 4.4269, 3.9310),
    _NOISE,
    _NOISE,
    _sine(0.6072, 3.0984, -2.0524, 2.4376),
    {"type": "linear", "gradient": -0.3156},
)

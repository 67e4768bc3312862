"""The graphs and disruptors of Bouis, Lowe, Clark and Macdonald.

Where the paper's tables and the authors' program differ, these are the program's figures.
"""

from typing import Any

# The in-neighbours of robots 1, 2, 3 and so on.
SEVEN_ROBOT_GRAPH = (
    (2, 3, 5, 7),
    (1, 3, 4, 6, 7),
    (1, 2, 5, 6, 7),
    (2, 5, 6, 7),
    (1, 3, 4, 6, 7),
    (2, 3, 4, 5, 7),
    (1, 2, 3, 4, 5, 6),
)
FIFTEEN_ROBOT_GRAPH = (
    (2, 4, 6, 8, 10, 11, 12, 14, 15),
    (1, 5, 6, 8, 10, 12, 14, 15),
    (4, 5, 7, 9, 11, 13, 14),
    (3, 5, 6, 9, 14),
    (2, 3, 4, 7, 9, 12, 13, 14, 15),
    (1, 2, 3, 4, 8, 9, 10, 11, 14, 15),
    (3, 5, 9, 11, 12, 13, 14, 15),
    (1, 2, 4, 6, 10, 11, 15),
    (2, 3, 4, 5, 6, 7, 12, 14, 15),
    (1, 2, 6, 8, 12, 14, 15),
    (2, 3, 6, 8, 13, 15),
    (1, 2, 3, 5, 7, 9, 10, 13, 14, 15),
    (2, 3, 5, 7, 8, 11, 12, 14, 15),
    (1, 2, 3, 4, 5, 7, 9, 10, 12, 15),
    (1, 2, 3, 4, 5, 6, 8, 10, 11, 12, 13),
)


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

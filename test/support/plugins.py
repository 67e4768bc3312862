"""The texts of plug-ins, for the `plugin` fixture."""

# The built-in median rule, written as a user would.
HALFWAY = """
@register_rule("halfway")
def halfway(own, heard):
    return (own + np.median(heard, axis=0)) / 2
"""

MOMENTUM = """
@register_rule("momentum")
class Momentum:
    def __init__(self, carry=0.25, tolerance=0.0):
        if not 0 <= carry < 1:
            raise ValueError("carry must be from 0 to 1")
        self.carry, self.steps = carry, [0.0]

    def step(self, own, heard):
        self.steps.append((np.median(heard, axis=0) - own) / 2 + self.carry * self.steps[-1])
        return own + self.steps[-1]
"""

LIARS = """
@register_liar("above")
def above(round_number, fleet, lead=1.0):
    return fleet.max(axis=0) + lead * round_number

@register_liar("echo")
class Echo:
    def __init__(self, seed):
        self.random, self.last = np.random.RandomState(seed), None

    def lie(self, round_number, fleet):
        told, self.last = self.last, fleet[0] + self.random.uniform()
        return fleet[0] if told is None else told
"""


def failing(how):
    """A rule that does so, on line 9, from round 4."""
    return f"""
@register_rule("shaky")
class Shaky:
    rounds = 0
    def step(self, own, heard):
        self.rounds += 1
        if self.rounds > 3:
            {how}
        return (own + np.median(heard, axis=0)) / 2
"""

import pytest


@pytest.fixture
def driving(start, probe):
    from support.driven import Driven

    base = Driven(start, probe)
    base.await_velocity(0.2)
    return base

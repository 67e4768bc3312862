import numpy as np
import pytest

from oddic_ros import api
from oddic_ros.plugins import registry


@pytest.fixture
def own_rule():
    """As in a notebook, no file holds it."""
    share = 0.5

    @api.register_rule("halfway_here")
    def halfway(own, heard):
        return own + share * (np.median(heard, axis=0) - own)

    yield halfway
    registry.forget(__name__)

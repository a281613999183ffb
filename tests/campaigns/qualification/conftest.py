import pytest

from tests.campaigns.qualification.campaigns import Rig


@pytest.fixture
def rig(db, write):
    """rig(keys) applies a plan whose one requirement, R1, has these keys."""
    return lambda keys, more="": Rig(db, write, keys, more)

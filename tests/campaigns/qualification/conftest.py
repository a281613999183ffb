import pytest

from tests.campaigns.qualification.campaigns import Rig


@pytest.fixture
def plan(db, write):
    """Applies a plan with these requirements, by id. `leak` and `flow` give the keys of its two characteristics."""

    def apply(*, leak="upper = 5", flow="lower = 1", name="Leak", confidence=0.9, title="Rig", **requirements):
        text = f'[campaign]\nname = "rig"\ntitle = "{title}"\nconfidence = {confidence}\n'
        for characteristic, keys in (("Flow", flow), (name, leak)):
            if keys is not None:
                text += f'[[characteristic]]\nname = "{characteristic}"\n{keys}\n'
        for id, keys in requirements.items():
            words = "" if "text =" in keys else f'text = "{id} holds."\n'
            text += f'[[requirement]]\nid = "{id}"\n{words}{keys}\n'
        return db.apply(write(text, "plan.toml"))

    return apply


@pytest.fixture
def rig(db, write):
    """rig(keys) applies a plan whose one requirement, R1, has these keys."""
    return lambda keys, more="": Rig(db, write, keys, more)

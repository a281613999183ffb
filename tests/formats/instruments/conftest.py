import pytest


@pytest.fixture
def url(tmp_path):
    """Reading a file is the same on either database."""
    return str(tmp_path / "test.db")


@pytest.fixture
def curves(campaign):
    """What is on record: the points of each `name [unit] / position unit`."""

    def on_record():
        return {
            f"{c.name} [{c.unit or ''}] / {c.position_unit or ''}".strip(): [
                (m.position, m.value) for m in campaign.measurements(c.name)
            ]
            for c in campaign.plan().characteristics
        }

    return on_record


@pytest.fixture
def take(campaign, write):
    """Imports a file as the curves of T1, and checks that a second import adds nothing."""

    def take_file(content, **options):
        file = write(content, "trace.dat")
        result = campaign.import_file(file, test="T1", **options)
        assert campaign.import_file(file, test="T1", **options).revision is None
        return result

    return take_file


@pytest.fixture
def limit(db, campaign, write):
    def set_limit(name, unit, **limits):
        lines = "".join(f"{side} = {value}\n" for side, value in limits.items())
        plan = f'[campaign]\nname = "rig"\n[[characteristic]]\nname = "{name}"\nunit = "{unit}"\n{lines}'
        db.apply(write(plan, "plan.toml"))

    return set_limit

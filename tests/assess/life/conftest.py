import pytest

import tracker


@pytest.fixture
def url():
    return "sqlite://"


@pytest.fixture
def life(db, write):
    """A life study with these keys, on a table whose rows are set apart by bars, or else on the campaign `rig`."""

    def life(keys="", table=None, **options):
        source = (
            'campaign = "rig"'
            if table is None
            else f'data = "{write(table.replace(" | ", chr(10)), "lives.csv").name}"'
        )
        return tracker.assess_study(write(f'kind = "life"\n{source}\n{keys}', "life.toml"), database=db, **options)

    return life

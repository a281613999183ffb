import pytest


@pytest.fixture
def rig(db):
    return db.create_campaign("rig")


@pytest.fixture
def load(rig, write):
    """Imports a table whose rows are set apart by bars."""
    return lambda table, name="log.csv", **options: rig.import_file(write(table.replace(" | ", "\n"), name), **options)

import pytest

PLAN = """
[campaign]
name = "rig"
[[characteristic]]
name = "stall force"
unit = "kN"
upper = 10
[[characteristic]]
name = "leak"
unit = "mL/min"
upper = 5
"""


@pytest.fixture
def outcomes(db, write):
    """Of the tests that a table gives, by their first letters. Its rows are set apart by bars."""
    campaign = db.apply(write(PLAN, "plan.toml"))

    def outcomes(table, name="log.csv", **options):
        campaign.import_file(write(table.replace(" | ", "\n") + "\n", name), **options)
        return "".join(test.outcome[0] for test in campaign.tests())

    outcomes.campaign = campaign
    return outcomes

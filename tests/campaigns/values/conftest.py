import pytest

PLAN = """
[campaign]
name = "motor"

[[characteristic]]
name = "thrust"
unit = "{unit}"
position_unit = "s"
{limits}
"""


@pytest.fixture
def motor(db, write):
    """motor(more) applies a plan that has the curve `thrust`, and more."""
    return lambda more="", limits="upper = 1000", unit="N": db.apply(
        write(PLAN.format(limits=limits, unit=unit) + more, "plan.toml")
    )


@pytest.fixture
def burn(write):
    """A file of a simulated burn: it rises for 0.2 s, and then holds. Its total impulse is peak × (seconds − 0.1)."""

    def burn(peak=900, seconds=2, header="time [s],thrust [N]", name="burn.csv"):
        rows = (f"{n / 100},{round(peak * min(n, 20) / 20, 6)}" for n in range(round(100 * seconds) + 1))
        return write("\n".join([header, *rows]), name)

    return burn

"""Simulated campaigns of any size, as files."""

from datetime import datetime, timedelta

import numpy as np

CHARACTERISTICS, REPEATS = 20, 5  # a hundred values a test


def write_plan(folder):
    text = '[campaign]\nname = "rig"\n'
    for number in range(CHARACTERISTICS):
        text += (
            f'[[characteristic]]\nname = "gap {number}"\nunit = "mm"\nlower = 6\nupper = 14\nnorm = 1\nrequired = 12\n'
        )
    rules = ('characteristic = "gap 0"', 'reliability = 0.9\nbasis = "growth"', "coverage = 1", "open_defects = 0")
    text += "".join(f'[[requirement]]\nid = "R{n}"\ntext = "It works."\n{rule}\n' for n, rule in enumerate(rules, 1))
    (folder / "plan.toml").write_text(text)
    return folder / "plan.toml"


def defect_counts(tests, defects):
    return np.random.default_rng(1).poisson(defects * 3 / tests * np.exp(-3 * np.arange(tests) / tests))


def write_log(folder, tests):
    start = datetime.fromisoformat("2024-01-01T08:00+00:00")
    with (path := folder / f"tests-{tests}.csv").open("w") as file:
        file.write("test,date,stage,article,configuration,defects,fixed\n")
        for n, count in enumerate(defect_counts(tests, tests / 20)):
            when = (start + timedelta(hours=n)).isoformat()
            file.write(f"T{n + 1},{when},stage {3 * n // tests},S{n % 50},C{4 * n // tests},{count},{count}\n")
    return path


def write_measurements(folder, tests):
    """About one value in 16,000 is out of tolerance."""
    random = np.random.default_rng(2)
    with (path := folder / f"measurements-{tests}.csv").open("w") as file:
        file.write("test,characteristic,value,unit\n")
        for test in range(1, tests + 1):
            values = enumerate(random.normal(10, 1, CHARACTERISTICS * REPEATS))
            file.writelines(f"T{test},gap {n % CHARACTERISTICS},{value:.5f},mm\n" for n, value in values)
    return path


CHANNELS, RATE, SECONDS = 16, 1000, 60
ENGINE = """
[campaign]
name = "engine"
[[characteristic]]
name = "ch1"
unit = "N"
position_unit = "s"
positions = [0, 2, 2, 58, 58, 60]
lower = [-50, -50, 780, 780, -50, -50]
upper = 1000
[[characteristic]]
name = "ch2"
unit = "N"
upper = 1000
[[characteristic]]
name = "peak"
from = "ch1"
take = "max"
upper = 990
[[characteristic]]
name = "total impulse"
unit = "kN*s"
from = "ch1"
take = "integral"
lower = 50
[[characteristic]]
name = "steady"
from = "ch2"
take = "mean"
over = [5, 55]
lower = 400
[[requirement]]
id = "R1"
text = "The thrust stays in its band."
characteristic = "ch1"
[[requirement]]
id = "R2"
text = "It gives its impulse."
characteristic = "total impulse"
[[requirement]]
id = "R3"
text = "It is reliable."
reliability = 0.9
"""


def write_trace(folder, seed):
    """One minute of a burn, on 16 noisy channels at 1 kHz."""
    random, time = np.random.default_rng([3, seed]), np.arange(RATE * SECONDS) / RATE
    shape = np.clip(np.minimum(time, SECONDS - time), 0, 1)[:, None] * (900 / np.arange(1, CHANNELS + 1))
    values = shape * (1 + 0.02 * np.sin(time)[:, None]) + random.normal(0, 5, shape.shape)
    header = ",".join(["time [s]", *(f"ch{n} [N]" for n in range(1, CHANNELS + 1))])
    np.savetxt(path := folder / f"trace-{seed}.csv", np.c_[time, values], "%.3f", ",", header=header, comments="")
    return path

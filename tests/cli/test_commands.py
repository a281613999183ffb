import csv
import io
import os
import shlex
import subprocess
import sys

import pytest
import typer.main

from tests.support import CASES, ROOT, shared_data
from tracker.cli.app import app

READS = [
    "status valve", "test list valve", "test show valve T1", "defect list valve", "growth fit valve", "coverage valve",
    "growth fit valve --method lsq", "growth history valve", "audit valve", "campaign show valve", "campaign list",
    "growth compare valve", "growth forecast valve", "growth components valve", "growth fit valve --model power-law",
]  # fmt: skip


@pytest.fixture
def valve(run):
    assert run("campaign", "apply", CASES / "valve" / "plan.toml").status == 0
    assert run("import", "valve", CASES / "valve" / "tests.csv").status == 0


def commands(group=None, path=()):
    for name, command in (group or typer.main.get_command(app)).commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, (*path, name))
        else:
            yield " ".join((*path, name))


@pytest.mark.parametrize("command", READS)
def test_every_read_prints_for_people_and_as_json_at_any_revision(run, valve, command):
    before = run(*command.split(), "--json").json
    assert run("log", "valve", "--defects", 1, "-m", "pressure=400 bar").status == 0
    assert run(*command.split(), "--json", "--as-of", 2).json == before
    for as_of in (3, 2 if "T1" in command else 1):
        ran = run(*command.split(), "--as-of", as_of)
        assert (ran.status, ran.err, bool(ran.out.strip())) == (0, "", True)


@pytest.mark.parametrize(
    ("command", "rows"),
    [
        ("test list valve", 6),
        ("defect list valve", 4),
        ("growth history valve", 6),
        ("audit valve", 2),
        ("campaign list", 1),
    ],
)
def test_every_list_prints_csv(run, valve, command, rows):
    assert len(list(csv.DictReader(io.StringIO(run(*command.split(), "--csv").out)))) == rows


def test_a_defect_s_life_from_the_command_line(run, valve):
    for command in [
        "log valve --id T7 --defect 'Seat leaks' --article 007",
        "defect edit valve D5 --component seat --severity major",
        "defect fix valve 'Seat leaks' --note 'New seal'",
        "log valve --id T8",
        "defect verify valve D5 --test T8",
        "defect reopen valve D5",
        "defect add valve 'Spring sags' --test T8",
        "defect link valve D5 T8",
        "test amend valve T8 --stage system --reason forgotten",
        "test void valve T8 --reason 'rig fault'",
    ]:
        assert run(*shlex.split(command)).status == 0, command
    (defect,) = run("defect", "list", "valve", "--status", "open", "--json").json
    assert (defect["title"], defect["component"]) == ("Seat leaks", "seat")
    assert [step["state"] for step in defect["steps"]] == ["fixed", "open"]  # the verification went with its test


@pytest.mark.parametrize(
    "command",
    [
        "status vlave",
        "log valve -m 'pressure=3 kg'",
        "log valve --defects -1",
        "log valve --id T1",
        "growth fit valve --confidence 0.5",
        "growth history valve --confidence 1",
        "growth fit valve --method guess",
        "campaign create other --confidence 95",
        "campaign create VALVE",
        "campaign apply absent.toml",
        "import valve absent.csv",
        "status valve --as-of yesterday",
        "--db notes.txt status valve",
        "--db notes.txt campaign create other",
        "--db . status valve",
    ],
)
def test_bad_input_gets_status_2_and_one_line(run, valve, write, tmp_path, command):
    write("These are notes, and not a database.\n" * 9, "notes.txt")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    ran = run(*shlex.split(command))
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_only_creating_a_campaign_creates_a_database(run, write, tmp_path, monkeypatch):
    log = write("defects\n1\n")
    assert [run(*c).status for c in (("status", "x"), ("log", "x"), ("import", "x", log))] == [2, 2, 2]
    assert run("import", "x", log, "--create", "--dry-run").status == 0
    assert list(tmp_path.iterdir()) == [log]
    monkeypatch.setenv("TRACKER_DB", "named.db")
    run("campaign", "create", "x")
    run("--db", "given.db", "campaign", "create", "x")
    assert run("campaign", "create", "y", "--db", "given.db").status == 0
    assert {file.name for file in tmp_path.glob("*.db")} == {"named.db", "given.db"}


def test_users_text_stays_text(run, valve):
    run("log", "valve", "--id", "=1+1", "--note", "[bold]x[/bold]\x1b[2J")
    assert "[bold]x[/bold]" in (listing := run("test", "list", "valve").out)
    assert "\x1b" not in listing
    assert "'=1+1" in run("test", "list", "valve", "--csv").out


def test_log_loads_no_numerics(valve):
    script = (
        "import sys\nfrom tracker.cli import main\n"
        "try: main(['log', 'valve', '--defects', '1', '--fixed', '1', '-mpressure=10 MPa', '-mtemperature=5 °C'])\n"
        "finally: print({'numpy', 'scipy', 'alembic', 'matplotlib', 'pint', 'jinja2'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ran.stdout.splitlines()[-1] == "set()"


def test_log_loads_no_other_command(valve):
    script = (
        "import sys\nfrom tracker.cli import main\ntry: main()\n"
        "finally: print({'tracker.cli.growth', 'tracker.api.campaign'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", script, "log", "valve"], capture_output=True, text=True, check=True)
    assert ran.stdout.splitlines()[-1] == "set()"


def test_tohma_from_import_to_report(run, tmp_path):
    assert run("import", "tohma", shared_data("growth/tohma.csv"), "--create").status == 0
    assert run("growth", "fit", "tohma", "--json").json["beta"]["value"] == pytest.approx(497.29, abs=0.005)
    assert len(run("growth", "history", "tohma", "--json", "--plot", "growth.png").json) == 111
    assert run("report", "progress", "tohma", "-o", "progress.html").status == 0
    assert 'β</td><td class="number">497</td>' in (tmp_path / "progress.html").read_text()


def test_the_demo_overwrites_nothing(run, write, tmp_path):
    mine = write("mine", "tracker-demo/plan.toml")
    assert run("demo", "tracker-demo").status == 2
    ran = run("demo")
    assert (ran.status, ran.err, mine.read_text()) == (0, "", "mine")
    assert "simulated" in (tmp_path / "tracker-demo-2" / "progress.html").read_text()
    status = run("--db", "tracker-demo-2/tracker.db", "status", "actuator", "--json").json
    assert (status["tests"], status["defects"]["found"], status["defects"]["unexplained"]) == (40, 14, 0)


def test_every_command_is_in_the_reference():
    reference = (ROOT / "docs" / "reference" / "commands.md").read_text(encoding="utf-8")
    assert [command for command in commands() if f"`tracker {command}" not in reference] == []


@pytest.mark.parametrize(("command", "status"), [("status", 0), ("audit", 0), ("check", 1)])
def test_a_reader_that_has_gone_changes_no_exit_status(run, command, status):
    run("campaign", "create", "rig")
    closed, pipe = os.pipe()
    os.close(closed)
    done = subprocess.run([sys.executable, "-m", "tracker", command, "rig"], stdout=pipe, stderr=subprocess.PIPE)
    os.close(pipe)
    assert (done.returncode, done.stderr) == (status, b"")


def test_printed_csv_and_json_carry_no_control_characters(run):
    note = "a\x1b[2Jb\x9b\x07\rc\u202e\nd"
    run("campaign", "create", "rig")
    run("log", "rig", "--outcome", "pass", "--note", note)
    as_csv, as_json = (run("test", "list", "rig", form) for form in ("--csv", "--json"))
    assert '"a\ufffd[2Jb\ufffd\ufffd c\ufffd\nd"' in as_csv.out
    assert all(letter.isprintable() or letter == "\n" for letter in as_csv.out + as_json.out)
    assert as_json.json[0]["notes"] == note

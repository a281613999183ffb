import gc
import json
import os
import shutil
import uuid
from collections import Counter
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings
from sqlalchemy import create_engine, make_url

import tracker
from tests.support import CASES, EXAMPLES
from tracker.cli import main
from tracker.store import Store

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already run side by side
gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def _own_environment(monkeypatch):
    for name in ("TRACKER_DB", "TRACKER_AUTHOR", "TRACKER_DEBUG"):
        monkeypatch.delenv(name, raising=False)


@contextmanager
def _new_postgres(template="template1"):
    server = os.environ.get("TRACKER_TEST_POSTGRES")
    if not server:
        pytest.skip("no PostgreSQL: set TRACKER_TEST_POSTGRES to a throw-away server's URL, as .ci/run does")
    url, name = make_url(server), f"test_{uuid.uuid4().hex}"
    admin = create_engine(url.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT")
    with admin.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name} TEMPLATE {template}")
        yield url.set(database=name).render_as_string(hide_password=False)
        connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    admin.dispose()


def _migrated(target):
    with closing(Store(target)) as store:
        store.open(create=True)
    return target


@pytest.fixture(scope="session")
def _sqlite_template(tmp_path_factory):
    return _migrated(tmp_path_factory.mktemp("template") / "test.db")


@pytest.fixture(scope="session")
def _postgres_template():
    with _new_postgres() as url:
        yield make_url(_migrated(url)).database


@pytest.fixture
def postgres_url(request):
    """A new database on the server that TRACKER_TEST_POSTGRES names. It is empty, unless the test also takes `db`."""
    template = [request.getfixturevalue("_postgres_template")] if "db" in request.fixturenames else []
    with _new_postgres(*template) as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, tmp_path):
    return str(tmp_path / "test.db") if request.param == "sqlite" else request.getfixturevalue("postgres_url")


@pytest.fixture
def notices():
    return []


@pytest.fixture
def db(url, notices, _sqlite_template):
    """It starts from a copy of a migrated database, since migrating takes longer than most tests."""
    if "://" not in str(url) and not Path(url).exists():
        shutil.copy(_sqlite_template, url)
    with tracker.connect(url, author="bench-1", on_notice=notices.append) as database:
        yield database


@pytest.fixture
def campaign(db):
    return db.create_campaign("rig")


@pytest.fixture
def planned(db):
    """The valve's plan, with no tests."""
    return db.apply(CASES / "valve" / "plan.toml")


@pytest.fixture
def valve(planned):
    planned.import_file(CASES / "valve" / "tests.csv")
    return planned


@pytest.fixture
def actuator(db):
    """The demo's campaign."""
    campaign = db.apply(EXAMPLES / "plan.toml")
    for name in ("tests", "measurements", "defects"):
        campaign.import_file(EXAMPLES / f"{name}.csv")
    return campaign


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="log.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status in (0, 1), self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run_command(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Ran(ended.value.code or 0, *capsys.readouterr())

    return run_command


def pytest_terminal_summary(terminalreporter):
    """One line for each reason to skip, however many tests it holds back."""
    reasons = Counter(
        report.longrepr[2].removeprefix("Skipped: ") for report in terminalreporter.stats.get("skipped", ())
    )
    for reason, count in reasons.most_common():
        terminalreporter.write_line(f"SKIPPED [{count}] {reason}")


@pytest.fixture
def study(write):
    """Assesses a study from its text."""
    return lambda text, **options: tracker.assess_study(write(text, "study.toml"), **options)

import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import inspect

import tracker
from tracker.domain.bundled import bundled
from tracker.store import schema, versions
from tracker.store.engine import Backend
from tracker.store.rows import field_names


@pytest.fixture
def backend(url):
    backend = Backend(url)
    yield backend
    backend.engine.dispose()


def test_the_migrations_make_the_schema_that_the_queries_use(backend):
    versions.upgrade(backend)
    with backend.transaction() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
    assert ScriptDirectory(str(bundled("migrations"))).get_current_head() == schema.VERSION


def test_each_table_has_the_fields_of_its_record():
    for kind, table in schema.TABLES.items():
        assert set(table.c.keys()) - set(schema.LOOKUPS) == {
            *field_names(kind),
            "row_id",
            "campaign",
            "added",
            "retired",
        }


def test_an_older_database_is_backed_up_and_upgraded(backend, url, notices):
    versions.upgrade(backend, "0001")
    with backend.transaction(write=True) as connection:
        connection.exec_driver_sql("INSERT INTO campaign (name) VALUES ('old')")
        connection.exec_driver_sql(
            "INSERT INTO revision (campaign, number, time, author, action) "
            "VALUES (1, 1, '2026-01-01T00:00:00.000000+00:00', 'bench-1', 'campaign create')"
        )
    with tracker.connect(url, on_notice=notices.append) as db:
        assert db.campaign("old").log(defects=1).revision == 2
    assert "Upgraded" in notices[0]
    if backend.file:
        (backup,) = backend.file.parent.glob("*.backup_0001_*")
        with closing(sqlite3.connect(backup)) as old:
            assert old.execute("SELECT name, version_num FROM campaign, alembic_version").fetchall() == [
                ("old", "0001")
            ]
    else:
        with backend.transaction() as connection:
            (backup,) = (name for name in inspect(connection).get_schema_names() if name.startswith("backup_0001"))
            assert connection.exec_driver_sql(f"SELECT name FROM {backup}.campaign").scalar() == "old"


@pytest.mark.parametrize("version", ["9999", "f00dcafe"])
def test_a_newer_database_is_refused_by_name(campaign, backend, url, version):
    with backend.transaction(write=True) as connection:
        connection.exec_driver_sql(f"UPDATE alembic_version SET version_num = '{version}'")
    with pytest.raises(tracker.InputError, match=f'newer release: its schema is "{version}"'):
        tracker.connect(url)


def test_another_program_s_database_is_left_alone(backend, url):
    with backend.transaction(write=True) as connection:
        connection.exec_driver_sql("CREATE TABLE recipes (name text)")
    with pytest.raises(tracker.InputError, match="not a tracker database"):
        tracker.connect(url)
    with backend.transaction() as connection:
        assert inspect(connection).get_table_names() == ["recipes"]


@pytest.mark.parametrize("target", ["postgresql://u:s3cret@127.0.0.1:x/d", "postgresql://u:s3@cret@127.0.0.1/d"])
def test_a_bad_url_does_not_show_its_password(target):
    with pytest.raises(tracker.InputError) as refusal:
        tracker.connect(target)
    assert "cret" not in str(refusal.value)

"""The yardstick for posting tests: a route that inserts a test's rows in one transaction, and does nothing else."""

import hashlib
import itertools
import os
from datetime import UTC, datetime

from fastapi import FastAPI
from sqlalchemy import create_engine, insert, make_url

from tracker.domain.records import Measurement, Test
from tracker.store import schema

app = FastAPI()
engine = create_engine(make_url(os.environ["TRACKER_DB"]).set(drivername="postgresql+psycopg"), pool_size=10)
numbers = itertools.count(1_000_000)
REVISION, TEST, VALUE = map(insert, (schema.revision, schema.TABLES[Test], schema.TABLES[Measurement]))


@app.get("/health")
def health():
    return {}


@app.post("/api/campaigns/rig/tests", status_code=201)
def log(body: dict):
    number, now = next(numbers), datetime.now(UTC).isoformat()
    owner, test = {"campaign": 1, "added": number}, f"T{number}"
    stamp = {"time": now, "author": "bench", "action": "log", "hash": hashlib.sha256(now.encode()).hexdigest()}
    with engine.begin() as connection:
        connection.execute(REVISION, {"campaign": 1, "number": number, **stamp})
        connection.execute(TEST, {**owner, "id": test, "entry": number, "entered": now, "date": now, "attributes": {}})
        values = [
            {**owner, "test": test, "characteristic": name, "value": x} for name, x in body["measurements"].items()
        ]
        connection.execute(VALUE, values)
    return {"id": test}

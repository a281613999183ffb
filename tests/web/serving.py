"""A real `tracker serve` on a free loopback port."""

import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx


@dataclass
class Server:
    url: str
    link: str | None
    log: Path
    process: subprocess.Popen


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def serving(database, folder, *options, port=None):
    port = port or free_port()
    url, out, log = f"http://127.0.0.1:{port}", folder / f"{port}.out", folder / f"{port}.log"
    command = [sys.executable, "-m", "tracker", "--db", str(database), "serve", "--port", str(port), *options]
    with out.open("w") as stdout, log.open("w") as stderr:
        process = subprocess.Popen(command, stdout=stdout, stderr=stderr)
    try:
        wait_for(url, process, log)
        link = re.search(r"http\S+token=\S+", out.read_text())
        yield Server(url, link and link[0], log, process)
    finally:
        process.terminate()
        process.wait(60)


def wait_for(url, process, log):
    for _ in range(600):
        assert process.poll() is None, log.read_text()
        with suppress(httpx.TransportError):
            return httpx.get(f"{url}/health", trust_env=False, verify=False)
        time.sleep(0.1)
    raise AssertionError(f"The server did not answer: {log.read_text()}")

"""The binary as a server on loopback, on a database that is removed afterwards."""

import json
import sqlite3
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from harness import BINARY, Json

SCRIPTS = Path(__file__).parent.parent / "scripts"


@dataclass(frozen=True)
class Database:
    url: str
    execute: Callable[[str], object]
    # An SQL expression for a new id.
    random_id: str


@contextmanager
def sqlite() -> Iterator[Database]:
    with tempfile.TemporaryDirectory() as folder:

        def execute(sql: str) -> None:
            with closing(sqlite3.connect(f"{folder}/bench.db")) as connection:
                connection.executescript(sql)

        yield Database(f"sqlite://{folder}/bench.db", execute, "randomblob(16)")


@contextmanager
def postgres() -> Iterator[Database]:
    psql = Path(subprocess.check_output([SCRIPTS / "postgres-bin.sh"], text=True).strip()) / "psql"
    command = ["bash", str(SCRIPTS / "throwaway-postgres.sh"), "--fsync"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as script:
        assert script.stdin and script.stdout
        print("bench", file=script.stdin, flush=True)
        url = script.stdout.readline().strip()
        yield Database(url, lambda sql: subprocess.check_output([psql, "-X", url, "-c", sql]), "gen_random_uuid()")


@dataclass(frozen=True)
class Server:
    process_id: int
    connection: HTTPConnection

    def send(self, method: str, path: str, body: Json | None = None) -> Any:
        self.connection.request(method, path, None if body is None else json.dumps(body).encode())
        response = self.connection.getresponse()
        answer = json.load(response)
        if response.status >= 300:
            raise RuntimeError(f"{method} {path}: {answer}")
        return answer

    def resident_megabytes(self) -> float:
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process_id)])) * 1024 / 1e6


@contextmanager
def serve(database: Database) -> Iterator[Server]:
    """With default settings."""
    command = [str(BINARY), "serve", "--listen=127.0.0.1:0", f"--database-url={database.url}"]
    with subprocess.Popen(command, env={"STEADYSHOP_LOG": "error"}, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            port = int(process.stdout.readline().rpartition(":")[2])
            with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
                yield Server(process.pid, connection)
        finally:
            process.terminate()

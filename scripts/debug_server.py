"""The debug build as a server on loopback, for the browser tests and the fuzzer."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BINARY = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/steadyshop"


def environment(folder: Path) -> dict[str, str]:
    """Nothing is inherited, so the server allows no callbacks, and keeps its database in `folder`."""
    return {"DATABASE_URL": f"sqlite://{folder}/steadyshop.db", "STEADYSHOP_LOG": "error"}


@contextmanager
def serve(folder: Path) -> Iterator[str]:
    """Gives its URL."""
    command = [str(BINARY), "serve", "--listen=127.0.0.1:0"]
    with subprocess.Popen(command, env=environment(folder), stdout=subprocess.PIPE, text=True) as process:
        try:
            line = process.stdout.readline() if process.stdout else ""
            if not line.startswith("Listening on "):
                sys.exit("the server did not start")
            yield line.split()[-1]
        finally:
            process.kill()

"""Starts the app on a free loopback port."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

BBEDA = [sys.executable, "-c", "import sys, bbeda_core.cli as cli; sys.exit(cli.main())"]
PATIENCE_SECONDS = 120


@contextmanager
def serving(command, folder, **environment):
    """Run a command that ends in its port option, in `folder`, and give the app's URL."""
    with server_process(command, folder, **environment) as (_, url):
        yield url


@contextmanager
def server_process(command, folder, **environment):
    """Start a server, and yield its process and URL. Its output goes to server.log in `folder`."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = os.environ | {"BBEDA_HOME": str(folder / "home")} | environment
    log = folder / "server.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, str(port)], cwd=folder, env=environment, stdout=output, stderr=output
        )
    try:
        eventually(lambda: process.poll() is not None or _listening(port), log.read_text)
        assert process.poll() is None, log.read_text()
        yield process, f"http://127.0.0.1:{port}"
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(10)
        process.kill()


def eventually(condition, explain=lambda: "it never happened"):
    """Wait for something that another thread or process brings about."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (outcome := condition()):
        assert time.monotonic() < deadline, explain()
        time.sleep(0.02)
    return outcome


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0

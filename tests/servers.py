"""Starts the app on a free loopback port."""

import os
import socket
import subprocess
import time
from contextlib import contextmanager, suppress


@contextmanager
def serving(command, folder, **environment):
    """Run a command that ends in its port option, in `folder`, and give the app's URL."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = os.environ | {"BBEDA_HOME": str(folder / "home")} | environment
    log = folder / "server.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, str(port)], cwd=folder, env=environment, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + 120
        while not _listening(port):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(10)
        process.kill()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0

"""`bbeda`, with what tests need to look inside it. They talk to it through files in its folder.

It blocks and logs any attempt to reach another machine, writes its threads and live searches to
state.json, moves its clock on by the seconds in the file `later`, and fails a run of seed 113.
"""

import json
import socket
import sys
import threading
import time
import weakref
from contextlib import suppress
from pathlib import Path

from bbeda_core.cli import main
from bbeda_core.engine import Search
from bbeda_core.hosting import is_loopback
from pages.serving.session import visitor_registry

COMMAND = [sys.executable, __file__, "--no-browser"]
FAILING_SEED = 113  # No preview has it.


def state_in(folder):
    with suppress(FileNotFoundError):
        return json.loads((folder / "state.json").read_text())
    return {}


def _block_other_machines(event, arguments):
    if event in ("socket.connect", "socket.sendto") and arguments[0].family != socket.AF_UNIX:
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
        host = arguments[0]
    else:
        return
    if not is_loopback(host):
        print(f"BLOCKED: {event} {host}", flush=True)
        raise OSError("This server may not reach other machines.")


def _watch_searches():
    searches, step = {}, Search.step

    def watched_step(search):
        if search.seed == FAILING_SEED and search.generation == 2:
            raise MemoryError("/the/host's/secret")
        if search.instance.name != "warm-up":
            searches.setdefault(search.seed, weakref.ref(search.history))
        return step(search)

    Search.step = watched_step
    return searches


def _report(searches):
    later, skipped = Path("later"), 0
    while not any(thread.name == "bbeda-clean-up" for thread in threading.enumerate()):
        time.sleep(0.1)
    visitors = visitor_registry()
    visitors.clock = lambda: time.monotonic() + skipped
    while True:
        if later.exists() and (text := later.read_text()):
            skipped += int(text)
            later.unlink()
        tabs = [tab for visitor in list(visitors.visitors.values()) for tab in list(visitor.tabs)]
        state = {
            "threads": sum(thread.name == "bbeda-task" for thread in threading.enumerate()),
            "seeds": [seed for seed, history in list(searches.items()) if history() is not None],
            "away": sum(not visitors.connected(tab) for tab in tabs),
            "scratch": visitors.scratch.name,
        }
        Path("state.new").write_text(json.dumps(state))
        Path("state.new").replace("state.json")
        time.sleep(0.1)


if __name__ == "__main__":
    sys.addaudithook(_block_other_machines)
    threading.Thread(target=_report, args=[_watch_searches()], daemon=True).start()
    sys.exit(main())

"""A relay on loopback between a browser and the server, which a test can unplug."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Cable:
    def __init__(self, url):
        self.plugged = True
        self._server = "127.0.0.1", urlsplit(url).port
        self._ends = []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def unplug(self):
        self.plugged = False
        _hang_up(*self._ends)

    def close(self):
        _hang_up(self._listener, *self._ends)

    def _accept(self):
        with suppress(OSError):
            while True:
                ends = self._listener.accept()[0], socket.create_connection(self._server)
                self._ends += ends
                if not self.plugged:
                    _hang_up(*ends)
                for direction in (ends, ends[::-1]):
                    threading.Thread(target=_carry, args=direction, daemon=True).start()


def _carry(source, sink):
    with suppress(OSError):
        while data := source.recv(2**16):
            sink.sendall(data)
    _hang_up(source, sink)


def _hang_up(*ends):
    for end in ends:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
        end.close()

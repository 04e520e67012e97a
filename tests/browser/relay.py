"""A relay on loopback between a browser and the server, which a test can disconnect."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Relay:
    def __init__(self, url):
        self.connected = True
        self._server = "127.0.0.1", urlsplit(url).port
        self._sockets = []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def disconnect(self):
        self.connected = False
        _close_all(*self._sockets)

    def close(self):
        _close_all(self._listener, *self._sockets)

    def _accept(self):
        with suppress(OSError):
            while True:
                ends = self._listener.accept()[0], socket.create_connection(self._server)
                self._sockets += ends
                if not self.connected:
                    _close_all(*ends)
                for direction in (ends, ends[::-1]):
                    threading.Thread(target=_forward, args=direction, daemon=True).start()


def _forward(source, sink):
    with suppress(OSError):
        while data := source.recv(2**16):
            sink.sendall(data)
    _close_all(source, sink)


def _close_all(*ends):
    for end in ends:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
        end.close()

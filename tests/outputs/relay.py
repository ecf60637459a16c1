"""A TCP relay before a test's own service, whose connections the test can cut."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Relay:
    def __init__(self, service_url):
        self.lead_to(service_url)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = []
        self._lock = threading.Lock()
        self._down = False
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        self.sent = bytearray()
        """Everything that clients have sent, in lower case."""

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.cut()
        _close(self._listener)

    def lead_to(self, url):
        """New connections go there, and open ones stay where they are."""
        self._target = ("127.0.0.1", urlsplit(url).port)

    def cut(self):
        """Drop every connection, and each new one until `mend`."""
        with self._lock:
            self._down = True
            while self._sockets:
                _close(self._sockets.pop())

    def mend(self):
        self._down = False

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                with self._lock:
                    if self._down:
                        _close(client)
                        continue
                    server = socket.create_connection(self._target)
                    self._sockets += [client, server]
                for ends in ((client, server, self.sent), (server, client, None)):
                    threading.Thread(target=_pump, args=ends, daemon=True).start()


def _pump(source, sink, record):
    with suppress(OSError):
        while data := source.recv(65536):
            if record is not None:
                record += data.lower()
            sink.sendall(data)
    _close(sink)


def _close(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()

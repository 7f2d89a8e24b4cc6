"""A TCP relay on loopback, through which a database can go away and come back."""

import socket
from contextlib import suppress
from threading import Event, Thread


class Relay:
    def __init__(self, host, port):
        self._target, self._open, self._cut = (host, port), [], False
        self._flowing = Event()
        self._flowing.set()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        Thread(target=self._accept, daemon=True).start()

    def cut(self):
        """Ends every connection, and each new one at once."""
        self._cut = True
        while self._open:
            _end(self._open.pop())

    def freeze(self):
        """Connections stay open, and nothing passes."""
        self._flowing.clear()

    def mend(self):
        self._cut = False
        self._flowing.set()

    def close(self):
        _end(self._listener)
        self.cut()
        self._flowing.set()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                if self._cut:
                    _end(near)
                    continue
                far = socket.create_connection(self._target)
                self._open += [near, far]
                for source, sink in ((near, far), (far, near)):
                    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    Thread(target=self._pass, args=(source, sink), daemon=True).start()

    def _pass(self, source, sink):
        with suppress(OSError):
            while chunk := source.recv(2**16):
                self._flowing.wait()
                sink.sendall(chunk)
        _end(sink)


def _end(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()

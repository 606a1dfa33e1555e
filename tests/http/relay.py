"""A TCP relay on loopback, which a test puts in front of the database and then cuts or stalls."""

import socket
from contextlib import suppress
from threading import Event, Thread


class Relay:
    def __init__(self, host, port):
        self._target, self._open, self._is_cut = (host, port), [], False
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.flowing = Event()
        self.flowing.set()
        self.port = self._listener.getsockname()[1]
        Thread(target=self._accept, daemon=True).start()

    def cut(self):
        self._is_cut = True
        while self._open:
            _end(self._open.pop())

    def mend(self):
        self._is_cut = False

    def close(self):
        self.cut()
        _end(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                if self._is_cut:
                    _end(near)
                    continue
                far = socket.create_connection(self._target)
                self._open += [near, far]
                for ends in ((near, far), (far, near)):
                    Thread(target=_copy, args=(*ends, self.flowing), daemon=True).start()


def _copy(source, sink, flowing):
    with suppress(OSError):
        while data := source.recv(65536):
            flowing.wait()
            sink.sendall(data)


def _end(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()

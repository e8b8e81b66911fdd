# SPDX-License-Identifier: GPL-2.0
"""A scale on the network, on loopback."""

import contextlib
import socket
import threading


class Server:
    """Answers the lines in `replies`, greets with `banner`, and keeps what each client sent."""

    def __init__(self, replies: dict[bytes, bytes]) -> None:
        self.replies, self.banner = replies, b""
        self.received: list[bytes] = []
        self.mute: set[int] = set()
        self._clients: list[socket.socket] = []
        self.port = 0
        self.listen()
        self.url = f"tcp://127.0.0.1:{self.port}"

    def listen(self) -> None:
        self._listener = socket.create_server(("127.0.0.1", self.port))
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, args=[self._listener], daemon=True).start()

    def _accept(self, listener: socket.socket) -> None:
        with contextlib.suppress(OSError):
            while True:
                self._clients.append(listener.accept()[0])
                self.received.append(b"")
                threading.Thread(target=self._serve, args=[len(self._clients) - 1],
                                 daemon=True).start()

    def _serve(self, number: int) -> None:
        client = self._clients[number]
        with contextlib.suppress(OSError), client.makefile("rb") as lines:
            client.sendall(self.banner)
            for line in lines:
                self.received[number] += line
                if number not in self.mute:
                    client.sendall(self.replies.get(line, b""))

    def send(self, data: bytes) -> None:
        self._clients[-1].sendall(data)

    def close(self) -> None:
        """Drop every connection, and refuse new ones until listen()."""
        for end in self._listener, *self._clients:
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

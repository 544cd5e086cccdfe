"""An HTTP server on the loopback address that counts its requests. It runs in a thread of the
test. It is written on bare sockets because the test of coverage makes millions of requests."""
from __future__ import annotations

import json
import selectors
import socket
import threading
from typing import Any, NamedTuple


class Request(NamedTuple):
    target: str  # the path and the query
    head: str

    def header(self, name: str) -> str | None:
        _, found, rest = self.head.partition(f"\r\n{name}: ")
        return rest.partition("\r\n")[0] if found else None


class Reply(NamedTuple):
    status: int  # 0 hangs up without a response
    body: Any = b""  # bytes as they are, or a value for JSON
    headers: dict[str, Any] = {}
    hang_up: bool = False  # after the response, without saying so


class Server:
    def __init__(self, host: str = "127.0.0.1") -> None:
        self.listener = socket.create_server((host, 0))
        self.port = self.listener.getsockname()[1]
        self.url = f"http://{host}:{self.port}"
        self.requests = 0
        self.connections = 0
        self.hung_up = threading.Event()
        self.stopper, self.stopped = socket.socketpair()
        self.thread = threading.Thread(target=self.serve, daemon=True)
        self.thread.start()

    def respond(self, request: Request) -> Reply:
        raise NotImplementedError

    def close(self) -> None:
        self.stopper.close()
        self.thread.join()

    def serve(self) -> None:
        with selectors.DefaultSelector() as selector:
            selector.register(self.listener, selectors.EVENT_READ)
            selector.register(self.stopped, selectors.EVENT_READ)
            try:
                while self.step(selector):
                    pass
            finally:
                for entry in selector.get_map().values():
                    entry.fileobj.close()

    def step(self, selector: selectors.BaseSelector) -> bool:
        for entry, _ in selector.select():
            if entry.fileobj is self.stopped:
                return False
            if entry.fileobj is self.listener:
                client, _ = self.listener.accept()
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                selector.register(client, selectors.EVENT_READ, bytearray())
                self.connections += 1
            elif not self.read(entry.fileobj, entry.data):
                selector.unregister(entry.fileobj)
                entry.fileobj.close()
                self.hung_up.set()
        return True

    def read(self, client: socket.socket, received: bytearray) -> bool:
        """Returns whether the connection stays open."""
        try:
            data = client.recv(65536)
        except ConnectionError:
            return False
        received += data
        if not data or not received.endswith(b"\r\n\r\n"):
            return bool(data)
        head = received.decode("latin-1")
        received.clear()
        self.requests += 1
        reply = self.respond(Request(head.split(" ", 2)[1], head))
        if reply.status:
            body = reply.body if isinstance(reply.body, bytes) else json.dumps(reply.body).encode()
            fields = "".join(f"{name}: {value}\r\n" for name, value in reply.headers.items())
            client.sendall(f"HTTP/1.1 {reply.status} Mock\r\nContent-Length: {len(body)}\r\n"
                           f"{fields}\r\n".encode() + body)
        return bool(reply.status) and not reply.hang_up

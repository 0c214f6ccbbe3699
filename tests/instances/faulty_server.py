"""A file server on this machine, and the ways in which it can answer badly."""

import gzip
import socket
import struct
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

TRIANGLE = b"3 3\n1 2 1\n2 3 1\n1 3 1\n"
OK = b"HTTP/1.1 200 OK\r\nConnection: close\r\n"


def with_length(body, head=OK):
    return head + b"Content-Length: %d\r\n\r\n" % len(body) + body


def without_length(body):
    return OK + b"\r\n" + body


def chunked(body):
    return OK + b"Transfer-Encoding: chunked\r\n\r\n%x\r\n" % len(body) + body + b"\r\n0\r\n\r\n"


def compressed(body):
    return with_length(gzip.compress(body), OK + b"Content-Encoding: gzip\r\n")


def status(code):
    return with_length(b"", b"HTTP/1.1 %d Sorry\r\nConnection: close\r\n" % code)


def redirect(address):
    head = f"HTTP/1.1 302 Found\r\nConnection: close\r\nLocation: {address}\r\n"
    return with_length(b"It has moved.", head.encode())


class Stall(bytes):
    """Send these bytes, and then nothing, with the connection left open."""


class Reset(bytes):
    """Send these bytes, and then reset the connection instead of closing it."""


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        waiting = self.server.answers.get(self.path)
        answer = waiting.pop(0) if waiting else with_length(TRIANGLE)
        self.wfile.write(answer)
        if isinstance(answer, Stall):
            self.server.closing.wait()
        if isinstance(answer, Reset):
            linger_for_no_time = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)
            self.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger_for_no_time)
            self.connection.close()


class FaultyServer(ThreadingHTTPServer):
    """Gives a path's `answers` in turn, and then the whole of TRIANGLE. `asked` lists the requests."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.answers = {}
        self.asked = []
        self.closing = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.005,), daemon=True).start()

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

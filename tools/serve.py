"""Build the book from the notebooks' stored outputs, and serve it, so that they can run in a browser."""

import argparse
import socket
import sys
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_address
from pathlib import Path
from typing import BinaryIO

import book
import handouts
import psutil
from repository import ROOT
from standards import notebooks_in

SITE = ROOT / "build/served"
PORT = 8000  # always the same, since a browser keeps a student's work under the address


class Handler(SimpleHTTPRequestHandler):
    timeout = 60  # seconds, after which a browser that neither asks nor reads is dropped, to free its thread
    # Windows' registry may call a script plain text, which a browser then refuses to run.
    extensions_map = {
        ".js": "text/javascript",
        ".mjs": "text/javascript",
        ".css": "text/css",
        ".svg": "image/svg+xml",
        ".wasm": "application/wasm",
    }

    def send_head(self) -> BinaryIO | None:
        try:
            return super().send_head()
        except ValueError:  # the path is one that no file can have, such as one with a null character
            self.send_error(HTTPStatus.NOT_FOUND)
            return None

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # keep a copy, but ask whether the book was rebuilt
        super().end_headers()

    def handle(self) -> None:
        with suppress(OSError):  # a tab was closed, or its machine has left the network
            super().handle()

    def log_message(self, format: str, *arguments: object) -> None:
        """Keep quiet: a class makes thousands of requests."""


class Server(ThreadingHTTPServer):
    request_queue_size = 256  # a class opens a lab all at once
    allow_reuse_address = sys.platform != "win32"  # there it would share a port that is in use


def listen(site: Path, port: int, to_class: bool = False) -> Server:
    host = "" if to_class else "127.0.0.1"
    try:
        return Server((host, port), partial(Handler, directory=str(site)))
    except (OSError, OverflowError) as error:
        raise SystemExit(f"Cannot serve on port {port}: {error}. Choose another with --port.") from None


def network_addresses() -> list[str]:
    """The IPv4 addresses by which other machines may reach this one."""
    addresses = [entry for interface in psutil.net_if_addrs().values() for entry in interface]
    numbers = [entry.address for entry in addresses if entry.family == socket.AF_INET]
    return [number for number in numbers if not ip_address(number).is_loopback]


def welcome(port: int, to_class: bool) -> str:
    lines = [f"Open http://localhost:{port}/"]
    if to_class:
        addresses = " or ".join(f"http://{number}:{port}/" for number in network_addresses())
        lines.append(f"Students open {addresses}" if addresses else "This machine is on no network yet.")
        lines.append("If they cannot, let Python through this machine's firewall.")
    return "\n".join([*lines, "Ctrl-C stops the server."])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python make.py serve", description=__doc__)
    book.add_options(parser)
    parser.add_argument(
        "--class", dest="to_class", action="store_true", help="let other machines on the network read it"
    )
    parser.add_argument("--port", type=int, default=PORT, help=f"by default {PORT}")
    arguments = parser.parse_args()
    homework = handouts.read_handouts(arguments.handout)
    with listen(SITE, arguments.port, arguments.to_class) as server, suppress(KeyboardInterrupt):
        print("Building the book, which takes up to a minute.", flush=True)
        notebooks = book.read_all(notebooks_in([ROOT / "notebooks"]))
        book.build(notebooks, SITE, pyodide=arguments.pyodide, homework=homework)
        print(welcome(server.server_port, arguments.to_class), flush=True)
        server.serve_forever()


if __name__ == "__main__":
    main()

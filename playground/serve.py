"""Serves the built site on localhost until Ctrl-C: serve.py FOLDER PORT."""

import contextlib
import functools
import sys
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

# A browser refuses these under a wrong type. Python would ask Windows' registry, which often has one.
TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


class Handler(SimpleHTTPRequestHandler):
    extensions_map = TYPES


class Server(ThreadingHTTPServer):
    allow_reuse_address = sys.platform != "win32"  # There it would share a port that is in use.


def main(folder: str, port: str) -> None:
    try:
        server = Server(("127.0.0.1", int(port)), functools.partial(Handler, directory=folder))
    except (OSError, OverflowError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else "it is not a number up to 65535"
        sys.exit(
            f"error: can't serve on port {port}: {reason}\n"
            "Name another, as in `make playground PORT=8080` or `py make.py playground 8080`."
        )
    print(f"The playground is at http://127.0.0.1:{server.server_port}/ (Ctrl-C stops it)", flush=True)
    with server, contextlib.suppress(KeyboardInterrupt):
        server.serve_forever()


if __name__ == "__main__":
    main(*sys.argv[1:])

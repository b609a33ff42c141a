"""A reverse proxy on loopback, like nginx with `proxy_pass http://app/`, whose line can be cut."""

import select
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


class Proxy(socketserver.ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 64
    line = "up"
    """Or `cut`, which closes connections, or `silent`, which keeps them and holds back what they carry."""
    withheld = None
    """The end of a path that is answered with 404."""


class _Relay(socketserver.BaseRequestHandler):
    def handle(self):
        proxy, client, head = self.server, self.request, b""
        with suppress(OSError), socket.create_connection(("127.0.0.1", proxy.app_port)) as app:
            while b"\r\n\r\n" not in head and (more := client.recv(65536)):
                head += more
            path = head.split(b" ")[1].decode() if head else ""
            if not path.startswith(proxy.prefix) or (proxy.withheld and path.endswith(proxy.withheld)):
                client.sendall(b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")
                return
            head = head.replace(proxy.prefix.encode(), b"/", 1)
            app.sendall(head.replace(b"Connection: keep-alive", b"Connection: close"))
            while proxy.line != "cut":
                for source in select.select([client, app] if proxy.line == "up" else [], [], [], 0.05)[0]:
                    if not (data := source.recv(65536)):
                        return
                    (app if source is client else client).sendall(data)
                    proxy.answers.append(len(data) * (source is app))


@contextmanager
def proxy_to(url, prefix="/hosted/app/"):
    with Proxy(("127.0.0.1", 0), _Relay) as proxy:
        proxy.app_port, proxy.prefix, proxy.answers = urlsplit(url).port, prefix, []
        proxy.url = f"http://127.0.0.1:{proxy.server_address[1]}{prefix}"
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield proxy
        finally:
            proxy.line = "cut"
            proxy.shutdown()

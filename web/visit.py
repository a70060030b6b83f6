"""Serves a folder to headless Chromium, and prints what its page posts to `passed`. Usage: visit.py CHROMIUM FOLDER"""

import functools
import http.server
import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading

PATIENCE_SECONDS = 600
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-background-timer-throttling",
]
posts = queue.Queue()


class Handler(http.server.SimpleHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"])).decode()
        self.send_response(204)
        self.end_headers()
        posts.put((self.path, body))

    def log_message(self, *_):
        pass


def visit(chromium, folder):
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=folder))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    # Chromium will not start as root with its sandbox.
    flags = FLAGS + ["--no-sandbox"] * (os.geteuid() == 0)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile, tempfile.TemporaryFile("w+") as log:
        command = [chromium, *flags, f"--user-data-dir={profile}", f"http://127.0.0.1:{server.server_port}/"]
        browser = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
        try:
            for _ in range(PATIENCE_SECONDS):
                try:
                    return posts.get(timeout=1)
                except queue.Empty:
                    if browser.poll() is not None:
                        break
            log.seek(0)
            sys.exit(f"{log.read()}\nThe page never answered.")
        finally:
            if browser.poll() is None:
                os.killpg(browser.pid, signal.SIGTERM)
                browser.wait()


path, text = visit(*sys.argv[1:])
if path != "/passed":
    sys.exit(f"The page failed: {text}")
print(text, end="")

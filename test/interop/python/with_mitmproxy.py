import http.client
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from serve import CASSETTE, ORIGIN, RECORDING, answer, serve

ADVICE = """
# ADVICE
"""
# A request that matches nothing gets this status and is not passed on.
MISS = 500

replaying = [
    *("--server-replay", CASSETTE),
    *("--set", f"server_replay_extra={MISS}"),
    *("--set", "connection_strategy=lazy"),
    *shlex.split(ADVICE.replace(",\n", "\n"), comments=True),
]
proxy = subprocess.Popen(
    [
        Path(sys.executable).with_name("mitmdump"),
        *("--mode", f"reverse:{ORIGIN}@127.0.0.1:0"),
        *("--set", "confdir=settings", "--flow-detail", "0"),
        *(["--save-stream-file", CASSETTE] if RECORDING else replaying),
    ],
    stdin=subprocess.DEVNULL,
    stdout=subprocess.PIPE,
    text=True,
    env={**os.environ, "PYTHONUNBUFFERED": "1"},
)


def send(method, url, headers, body):
    connection = http.client.HTTPConnection("127.0.0.1", port)
    connection.request(method, url.removeprefix(ORIGIN), body or None, headers)
    response = connection.getresponse()
    if response.status == MISS:
        raise LookupError("no flow matches")
    return answer(response.status, response.headers, response.read())


try:
    lines = (re.search(r"listening at \S+:(\d+)", line) for line in proxy.stdout)
    port = int(next(filter(None, lines))[1])
    serve(send, LookupError)
finally:
    proxy.terminate()
    proxy.communicate()

import urllib3
from cassetter import NoMatchError, use_cassette
from serve import CASSETTE, RECORDING, answer, serve

pool = urllib3.PoolManager(retries=False)


def send(method, url, headers, body):
    response = pool.request(
        method, url, headers=headers, body=body or None, preload_content=False
    )
    wire = response.read(decode_content=False)
    return answer(response.status, response.headers, wire)


with use_cassette(
    CASSETTE,
    record_mode="all" if RECORDING else "none",
    intercept=["urllib3"],
    # ADVICE
):
    serve(send, NoMatchError)

import requests
import responses
from responses import _recorder
from serve import CASSETTE, RECORDING, answer, serve


def send(method, url, headers, body):
    response = requests.request(method, url, headers=headers, data=body)
    if RECORDING:
        # The recorder has already read and decompressed the live body.
        response.headers.pop("content-encoding", None)
        response.headers.pop("content-length", None)
    return answer(response.status_code, response.headers, response.content)


if RECORDING:
    _recorder.record(file_path=CASSETTE)(serve)(send, ())
else:
    with responses.RequestsMock(assert_all_requests_are_fired=False) as mock:
        mock._add_from_file(CASSETTE)
        serve(send, requests.ConnectionError)

import json
import os
import unittest
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import vcr

SHOP = "http://127.0.0.1:8765"
# Set these to record against the real shop.
PASSWORD = os.environ.get("SHOP_PASSWORD", "unset")
API_KEY = os.environ.get("SHOP_API_KEY", "unset")

recorder = vcr.VCR(cassette_library_dir="tests/cassettes", record_mode="once")


def call(path, body=None, headers=None):
    with urlopen(Request(SHOP + path, body, headers or {})) as response:
        return json.load(response)


class ShopTest(unittest.TestCase):
    @recorder.use_cassette("login.yaml")
    def test_login(self):
        token = call("/login", f"user=ada&password={PASSWORD}".encode())["access_token"]
        account = call("/me", headers={"Authorization": f"Bearer {token}"})
        self.assertEqual(account["plan"], "team")

    @recorder.use_cassette("orders.yaml")
    def test_orders(self):
        self.assertEqual(call(f"/orders?api_key={API_KEY}"), {"open": 2})

    @recorder.use_cassette("bad_key.yaml")
    def test_bad_key(self):
        key = "k8Jq2mXv7RwT4nZp"
        with self.assertRaises(HTTPError) as caught:
            call("/orders", headers={"X-Api-Key": key})
        self.assertIn(key, json.load(caught.exception)["error"])

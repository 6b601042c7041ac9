"""Reads a JSON list of YAML texts. Prints the documents that libyaml loads from each, or null if it refuses."""

import json
import sys

import yaml


def load(text):
    try:
        # This loader keeps every scalar as text.
        return json.loads(json.dumps(list(yaml.load_all(text, yaml.CBaseLoader))))
    except yaml.YAMLError:
        return None


json.dump([load(text) for text in json.load(sys.stdin)], sys.stdout)

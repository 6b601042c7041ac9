#!/usr/bin/env bash
# Lints the drivers that Biome does not. Needs rubocop, and what install.sh installs.
set -euo pipefail
cd "$(dirname "$0")"

.venv/bin/ruff check --no-cache .
.venv/bin/ruff format --no-cache --check .
gofmt -d go | (! grep '')
(cd go && go vet -trimpath ./...)
(cd ruby && rubocop --cache false --format simple)

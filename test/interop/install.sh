#!/usr/bin/env bash
# Installs the real recorders at their pinned versions. Ruby VCR is Debian's package, so its first install needs root or sudo.
set -euo pipefail
cd "$(dirname "$0")"

python_environment() {
  local venv=$1 pins=$2
  cmp -s "$pins" "$venv/requirements.txt" && return
  python3 -m venv --clear "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile -r "$pins"
  cp "$pins" "$venv/requirements.txt"
}

node_environment() {
  cd "$1"
  cmp -s package-lock.json node_modules/.installed-lock && return
  npm ci --ignore-scripts --no-audit --no-fund --loglevel error
  cp package-lock.json node_modules/.installed-lock
}

python_recorders() { python_environment .venv python/requirements.txt; }
node_recorders() { node_environment node; }

# A folder below programs/ has an environment of its own, since some programs pin packages that others need newer.
own_environments() {
  shopt -s nullglob
  for pins in programs/*/requirements.txt; do python_environment "$(dirname "$pins")/.venv" "$pins"; done
  for lock in programs/*/package-lock.json; do (node_environment "$(dirname "$lock")"); done
}

# Compiling here fills the cache, so that each test only has to link.
go_recorders() {
  cd go
  go build -trimpath ./...
}

ruby_recorder() {
  ruby -e 'gem "vcr", "5.0.0"; gem "webmock", "3.18.1"; gem "multi_json"' 2>/dev/null && return
  ../../.ci/apt-install ruby ruby-multi-json 'ruby-vcr=6.0.0+really5.0.0-*' 'ruby-webmock=3.18.1-*'
}

jobs=()
for install in python_recorders node_recorders go_recorders ruby_recorder own_environments; do
  "$install" &
  jobs+=($!)
done
status=0
for job in "${jobs[@]}"; do wait "$job" || status=1; done
exit "$status"

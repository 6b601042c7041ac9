#!/usr/bin/env bash
# Installs the real recorders at their pinned versions. Ruby VCR is Debian's package, so its first install needs root or sudo.
set -euo pipefail
cd "$(dirname "$0")"

python_recorders() {
  cmp -s python/requirements.txt .venv/requirements.txt && return
  python3 -m venv --clear .venv
  .venv/bin/pip install --quiet --disable-pip-version-check --no-compile -r python/requirements.txt
  cp python/requirements.txt .venv/
}

node_recorders() {
  cd node
  cmp -s package-lock.json node_modules/.installed-lock && return
  npm ci --ignore-scripts --no-audit --no-fund --loglevel error
  cp package-lock.json node_modules/.installed-lock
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
for install in python_recorders node_recorders go_recorders ruby_recorder; do
  "$install" &
  jobs+=($!)
done
status=0
for job in "${jobs[@]}"; do wait "$job" || status=1; done
exit "$status"

#!/usr/bin/env bash
# Installs the real recorders at their pinned versions. Ruby VCR, Chromium, Java and Maven are Debian's
# packages, so a first install of one needs root or sudo.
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

wiremock() {
  local version=3.13.1 folder=programs/wiremock
  local jar=wiremock-standalone-$version.jar
  command -v java >/dev/null || ../../.ci/apt-install default-jre-headless
  [ -f "$folder/$jar" ] && return
  command -v mvn >/dev/null || ../../.ci/apt-install maven
  mvn --quiet --batch-mode org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy \
    -Dartifact="org.wiremock:wiremock-standalone:$version" -DoutputDirectory="$folder"
  ln -sf "$jar" "$folder/wiremock.jar"
}

# One job, since apt-get cannot run twice at once. Playwright itself is among the project's own dependencies.
system_programs() {
  ruby_recorder
  ../browser/install.sh >/dev/null
  wiremock
}

jobs=()
for install in python_recorders node_recorders go_recorders system_programs own_environments; do
  "$install" &
  jobs+=($!)
done
status=0
for job in "${jobs[@]}"; do wait "$job" || status=1; done
exit "$status"

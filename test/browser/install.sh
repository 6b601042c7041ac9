#!/usr/bin/env bash
# Prints the path of Chromium. If there is none, it first installs Debian's package, which needs root or sudo.
set -euo pipefail

find_chromium() {
  command -v "${CASSETTE_CHROMIUM:-chromium}" || command -v chromium-browser || command -v google-chrome
}

if ! find_chromium; then
  "$(dirname "$0")/../../.ci/apt-install" chromium fonts-dejavu-core >&2
  find_chromium
fi

name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  all-checks:
    runs-on: ubuntu-latest
    # The interop tests pin Debian 12's packages of Ruby VCR.
    container: node:20-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-go@v5
        with:
          go-version-file: test/interop/go/go.mod
          cache-dependency-path: test/interop/go/go.sum
      # Git refuses a work tree that another user owns, and the tests ignore the settings that would allow it.
      - run: chown -R "$(id -u)" .
      - run: .ci/run

name: test

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    # test.sh installs Debian's packages, and some tests make namespaces and mounts of their own.
    container:
      image: debian:12
      options: --privileged
    steps:
      - run: apt-get update -qq && apt-get install -qq --yes ca-certificates curl git libicu72 procps xz-utils
      - uses: actions/checkout@v4
        with:
          # The tests of compatibility build released commits.
          fetch-depth: 0
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: git config --global --add safe.directory "$PWD"
      - run: ./test.sh

name: Checks

on: [push, pull_request]

permissions:
  contents: read

concurrency:
  group: checks-${{ github.event_name }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  make:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        target: [test, apidiff, thorough, nested, lint, race, portable, bench-check, browser, install-check, dist]
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          fetch-depth: 0 # apidiff needs the released commit.
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          check-latest: true
      - name: Install Redis and memcached, so that their tests do not skip
        if: matrix.target == 'test' || matrix.target == 'thorough'
        run: sudo apt-get update -qq && sudo apt-get install -y -qq redis-server memcached
      - name: Allow Chromium to create its sandbox
        if: matrix.target == 'browser'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: make ${{ matrix.target }}

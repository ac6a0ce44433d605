# This workflow has not been run on GitHub yet.
name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    env:
      CHROMIUM: /usr/bin/google-chrome
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - run: rustup toolchain install 1.95 --component clippy,rustfmt && rustup default 1.95
      # This also builds the wheel and the page.
      - run: .ci/run
      - uses: actions/upload-artifact@v5
        with:
          name: wheel
          path: bindings/python/dist/*.whl

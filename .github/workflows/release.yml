# Builds the command and the wheel on each system, and the page. For a tag it drafts a release that
# holds them. This workflow passes actionlint, and has not been run on GitHub yet.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  native:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, ubuntu-22.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    env:
      PYTHON: python
    steps:
      # The wheel's licences are links, which Git on Windows would check out as text.
      - run: git config --global core.symlinks true
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - name: Build and try the command
        run: |
          target=$(rustc --print host-tuple)
          cargo install --locked --path . --root "dfq-$target" --no-track
          "dfq-$target/bin/dfq" scripts/03-curvature.dfq
          cp README.md LICENSE-APACHE LICENSE-MIT "dfq-$target"
          python bindings/notices.py Cargo.toml "$target" "dfq-$target/NOTICES.txt"
          mkdir packages
          tar -czf "packages/dfq-$target.tar.gz" "dfq-$target"
      - name: Build and try the wheel
        run: |
          bindings/python/wheel
          python -m pip install bindings/python/dist/*.whl
          python bindings/python/tests/release/program.py
          cp bindings/python/dist/*.whl packages
      - uses: actions/upload-artifact@v5
        with:
          name: ${{ matrix.system }}
          path: packages

  page:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: bindings/web/build && tar -czf dfq-page.tar.gz -C bindings/web site
      - uses: actions/upload-artifact@v5
        with:
          name: page
          path: dfq-page.tar.gz

  draft:
    if: github.ref_type == 'tag'
    needs: [native, page]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v6
        with:
          path: packages
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" packages/* --draft --verify-tag --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}

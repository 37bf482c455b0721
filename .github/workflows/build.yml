# The tests that need nothing but the repository. A tag also gives a program and a wheel for each system.
name: build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo test --locked
      - run: python -m pip install . -r tests/python/requirements.txt
        env:
          MATURIN_PEP517_ARGS: --profile dev
      - run: python -m pytest tests/python -m "not reference"

  release:
    if: github.ref_type == 'tag'
    needs: test
    strategy:
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo install --locked --path . --root dist --no-track
      - run: python -m pip install "maturin>=1.16,<2"
      - run: maturin build --release --out dist
      - run: cp LICENSE-* dist
      - uses: actions/upload-artifact@v6
        with:
          name: pdchar-${{ github.ref_name }}-${{ runner.os }}-${{ runner.arch }}
          path: dist
          if-no-files-found: error

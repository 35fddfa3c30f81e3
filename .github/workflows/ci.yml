name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  all:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: .ci/run
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: page
          path: results/index.html

  # Python 3.12 and later have pins of their own.
  check:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
        python: ["3.11", "3.12", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: envs/run snakemake --cores all --keep-going all check
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: page-${{ matrix.os }}-${{ matrix.python }}
          path: results/index.html

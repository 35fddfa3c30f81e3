name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  all:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: .ci/run
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: page
          path: results/index.html

  # Python 3.12 and later have pins of their own. From 3.14, envs/run must find another Python.
  check:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15]
        python: ["3.11", "3.12", "3.13", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: envs/run snakemake --cores all --keep-going all check
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: page-${{ matrix.os }}-${{ matrix.python }}
          path: results/index.html

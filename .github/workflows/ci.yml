name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 4 1 * *"
  workflow_dispatch:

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

  # Once a month, without pins: this shows what a new Snakemake or NumPy breaks before a user does.
  newest:
    if: ${{ github.event_name == 'schedule' || github.event_name == 'workflow_dispatch' }}
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install --upgrade pip
      - run: python -m pip install --upgrade --editable . --group dev --group installer
      - run: snakemake --cores all --keep-going all check
      # Outside the tested series of Snakemake the tests of reruns fail, which is the signal to
      # try the new series in scripts/porpoise/workflow/internals.py.
      - run: pytest

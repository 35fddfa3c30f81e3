# Once a month, without pins: this shows what a new Snakemake or NumPy breaks before a user does.
# It has a file of its own, since GitHub switches off a scheduled workflow after 60 idle days.
name: Newest releases

on:
  schedule:
    - cron: "17 4 1 * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install --upgrade pip
      - run: python -m pip install --upgrade --editable . --group dev --group installer
      # This goes past the tested series, to which pyproject.toml holds an ordinary install.
      - run: python -m pip install --upgrade 'snakemake[reports]'
      - run: snakemake --cores all --keep-going all check
      # Outside the tested series of Snakemake the tests of reruns fail, which is the signal to
      # try the new series in scripts/porpoise/pipeline/planner/internals/.
      - run: pytest --slow

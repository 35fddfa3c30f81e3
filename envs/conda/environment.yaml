# pip resolves these paths from the folder of this file. They lead to the same place from here and
# from .snakemake/conda/, where Snakemake copies the file.
name: porpoise
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement ../../envs/requirements.txt
      - --editable ../..

# The whole workflow with its own Python: micromamba env create --file environment.yml
# conda-forge has no Snakemake, so pip installs the libraries, in the versions that are tested.
name: kinetic-hourglass
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.14
  - pip
  - pip:
      - --constraint constraints.txt
      - .[slurm]

# For `snakemake --sdm conda`. The workflow brings its own copy of the library, so only the dependencies are here.
name: starkmeans
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt

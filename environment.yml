# conda env create -f environment.yml, from the project root. The pins live in requirements.txt.
name: refurbq
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .

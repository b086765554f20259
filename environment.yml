# For conda and Binder. The versions are those of requirements.txt; a test keeps the two in step.
name: srgm
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - jupyter-book==1.0.4.post1
      - papermill==2.7.0
      - numpy==2.4.6
      - scipy==1.17.1
      - pandas==3.1.2
      - seaborn==0.13.2
      - -r requirements.txt
      - -e .

# conda env create -f environment.yml, from the root of the checkout.
# Conda supplies Python and pip the rest, so that this is the environment that make builds.
name: pathloss
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - contourpy>=1.2
      - ipykernel>=7.4
      - ipython>=8.24
      - ipywidgets>=8.1
      - jupyter-client>=8.10
      - jupyterlab>=4.4
      - lxml>=5.0
      - matplotlib>=3.10
      - nbclient>=0.10
      - nbformat>=5.10
      - numpy>=2.0
      - pandas>=2.2
      - papermill>=2.7
      - pydantic>=2.9
      - pypandoc-binary>=1.17; platform_machine == 'x86_64' or platform_machine == 'AMD64' or platform_machine == 'aarch64' or sys_platform == 'darwin'
      - pyproj>=3.7
      - python-calamine>=0.11
      - python-docx>=1.2
      - pyyaml>=6.0
      - scipy>=1.14
      - tqdm>=4.66
      - typst>=0.15
      - xlsxwriter>=3.2
      - astropy>=6.1
      - hypothesis>=6.100
      - mypy>=1.15
      - nbval>=0.11
      - openpyxl>=3.1
      - packaging>=24
      - pillow>=10
      - pint>=0.24
      - pint-xarray>=0.4
      - playwright>=1.50
      - pypdf>=5.0
      - pytest>=8.3
      - pytest-xdist>=3.6
      - rasterio>=1.4
      - ruff>=0.17,<0.18
      - xarray>=2024.6
      - xlwt>=1.3
      - --editable .

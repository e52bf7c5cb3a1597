name: installers
on:
  workflow_dispatch:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-latest, system: linux }
          - { runner: ubuntu-latest, system: windows }
          - { runner: macos-15, system: macos }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
      - run: python3 bootstrap.py package ${{ matrix.system }}
      - uses: actions/upload-artifact@v4
        with:
          name: wetpaint-${{ matrix.system }}
          path: dist/*
          compression-level: 0

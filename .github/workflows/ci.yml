name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu-latest, python: "3.11" }
          - { system: ubuntu-latest, python: "3.14" }
          - { system: windows-latest, python: "3.13" }
          - { system: macos-latest, python: "3.13" }
          - { system: macos-15-intel, python: "3.12" }
    runs-on: ${{ matrix.system }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: constraints.txt
      - run: python make.py test
      - run: python make.py wheel-test

  book:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
          cache: pip
          cache-dependency-path: constraints.txt
      - run: python make.py pages
      - uses: actions/cache@v4
        with:
          path: build/pyodide
          key: pyodide-${{ hashFiles('tools/pyodide_files.py') }}
      # It downloads what the cache lacks, and checks every package against Pyodide's lock file.
      - run: .venv/bin/python tools/pyodide_files.py build/pyodide
      # The runner comes with Chromium. If that or Pyodide were missing, the tests would only skip.
      - run: python make.py browser-test -p tests.no_skips
        env:
          BVNS_PYODIDE: build/pyodide
      - uses: actions/upload-pages-artifact@v4
        with:
          path: build/site

  # Needs Settings > Pages > Source: GitHub Actions.
  publish:
    if: github.ref == 'refs/heads/main'
    needs: [test, book]
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4

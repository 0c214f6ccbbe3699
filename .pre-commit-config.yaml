# The linters of `python make.py test`, before each commit: `pre-commit install`, with .venv active.
# The tools are those pinned in .venv. `language: python` only supplies a `python` to start them with,
# since no one name for Python, and no one path into .venv, works on every system.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        language: python
        entry: python tools/pinned.py ruff check --force-exclude
        types_or: [python, jupyter]
        require_serial: true
      - id: ruff-format
        name: ruff format
        language: python
        entry: python tools/pinned.py ruff format --force-exclude
        types_or: [python, jupyter, markdown]
        require_serial: true
      - id: deno-lint
        name: deno lint
        language: python
        entry: python tools/pinned.py deno lint --config tools/deno.json
        types: [javascript]
        pass_filenames: false
      - id: deno-fmt
        name: deno fmt
        language: python
        entry: python tools/pinned.py deno fmt --config tools/deno.json
        types_or: [javascript, css, html]
        pass_filenames: false
      - id: mypy
        name: mypy
        language: python
        entry: python tools/pinned.py mypy
        types: [python]
        pass_filenames: false

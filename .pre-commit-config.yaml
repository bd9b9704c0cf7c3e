# The checks of `make lint`, on the files of a commit, with the versions pinned in .venv.
repos:
  - repo: local
    hooks:
      - {id: ruff, name: ruff check, entry: .venv/bin/ruff check, language: system, types: [python]}
      - {id: ruff-format, name: ruff format, entry: .venv/bin/ruff format --check, language: system, types: [python]}
      - {id: mypy, name: mypy, entry: .venv/bin/mypy, language: system, files: ^src/, pass_filenames: false}
      - {id: sqlfluff, name: sqlfluff, entry: .venv/bin/sqlfluff lint, language: system, files: '^(models|tests/data)/.*\.sql$'}

#!/bin/sh
# Run a quick set of tests with each requirement at the lowest version that settings.ini
# allows, in an environment that is thrown away. Arguments replace that set of tests.
set -eu
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

pins=$(sed -n 's/^requirements *= *//p' settings.ini | sed 's/>=/==/g')
"${PYTHON:-python3}" -m venv "$scratch/venv"
# The last five only write the tests' files, or run the tests.
"$scratch/venv/bin/pip" install --quiet --disable-pip-version-check --no-compile \
    $pins pytest hypothesis openpyxl xlsxwriter polars

# What leans hardest on the libraries: files, dates, sessions and the commands.
[ $# -gt 0 ] || set -- tests/files tests/market tests/inference/test_dates.py \
    tests/cli/test_cases.py tests/cli/test_forecast_command.py
PYTHONPATH="$PWD" NUMBA_CACHE_DIR="$scratch/numba" XDG_CACHE_HOME="$scratch/cache" \
    "$scratch/venv/bin/python" -m pytest -q -p no:cacheprovider "$@"

#!/usr/bin/env bash
# Runs Python with the benchmarks' packages, the linters and schemathesis: scripts/python.sh benches/NAME.py ..
# They live in a virtual environment in the user's cache, one for each set of requirements.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
requirements=("$root/benches/requirements.txt" "$root/scripts/requirements.txt")
checksum=$({ python3 --version && cat "${requirements[@]}"; } | cksum | cut -d ' ' -f 1)
venv=${XDG_CACHE_HOME:-$HOME/.cache}/steadyshop/venv-$checksum

if [ ! -e "$venv/complete" ]; then
    python3 -m venv --clear "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check "${requirements[@]/#/--requirement=}" >&2
    touch "$venv/complete"
fi
PATH=$venv/bin:$PATH exec python "$@"

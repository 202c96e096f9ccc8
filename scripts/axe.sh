#!/usr/bin/env bash
# Prints the path of axe-core, which the browser tests check accessibility with. It is fetched once, into the user's cache.
set -euo pipefail

version=4.14.1
folder=${XDG_CACHE_HOME:-$HOME/.cache}/steadyshop/axe-core-$version
if [ ! -e "$folder/package/axe.min.js" ]; then
    "$(dirname "$0")/install.sh" npm >&2
    mkdir -p "$folder"
    (cd "$folder" && tar -xzf "$(npm pack --silent "axe-core@$version")")
fi
echo "$folder/package/axe.min.js"

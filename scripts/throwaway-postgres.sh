#!/usr/bin/env bash
# A PostgreSQL server for the tests, on a socket in a private folder.
# For each name on standard input it creates a database and prints its URL. At the end of input it removes everything,
# so the server never outlives the tests, however they end.
set -euo pipefail

if ! bin=$("$(dirname "$0")/postgres-bin.sh"); then
    echo "The tests need PostgreSQL's server programs. 'make test' installs them." >&2
    exit 1
fi

# Under /tmp, because the path of a socket must be short.
folder=$(mktemp -d /tmp/steadyshop-postgres.XXXXXX)
cd "$folder"

# PostgreSQL refuses to run as root.
as_owner=(env)
if [ "$(id -u)" = 0 ]; then
    chown nobody "$folder"
    as_owner=(setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups)
fi

clean_up() {
    "${as_owner[@]}" "$bin/pg_ctl" stop --pgdata data --mode immediate >/dev/null 2>&1 || true
    rm -rf "$folder"
}
trap clean_up EXIT

unset "${!PG@}"
"${as_owner[@]}" "$bin/initdb" --pgdata data --username postgres --auth trust --encoding UTF8 --no-locale --no-sync >/dev/null
"${as_owner[@]}" "$bin/pg_ctl" start --pgdata data --log log --wait </dev/null >/dev/null \
    --options "-k $folder -c listen_addresses= -c fsync=off -c max_connections=500" || { cat log >&2 && exit 1; }

while read -r name; do
    "$bin/createdb" --host "$folder" --username postgres "$name" </dev/null
    echo "postgres://postgres@localhost:5432/$name?host=$folder"
done

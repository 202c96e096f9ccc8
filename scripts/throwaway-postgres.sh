#!/usr/bin/env bash
# A PostgreSQL server for the tests, on a socket in a private folder.
# For each name on standard input it creates a database and prints its URL. At the end of input it removes everything,
# so the server never outlives the tests, however they end.
# The words stop, start, freeze and thaw are done to the server instead.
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

start() {
    "${as_owner[@]}" "$bin/pg_ctl" start --pgdata data --log log --wait </dev/null >/dev/null \
        --options "-k $folder -c listen_addresses= -c fsync=$fsync -c max_connections=500" || { cat log >&2 && exit 1; }
}

# As in a crash.
stop() {
    "${as_owner[@]}" "$bin/pg_ctl" stop --pgdata data --mode immediate </dev/null >/dev/null
}

# The main process first, so that it starts no more. A child may end in between.
signal() {
    local main child
    main=$(head -n 1 data/postmaster.pid) && kill -s "$1" "$main" || return
    for child in $(pgrep -P "$main"); do kill -s "$1" "$child" || true; done
}

clean_up() {
    { signal CONT && stop; } 2>/dev/null || true
    rm -rf "$folder"
}
trap clean_up EXIT

# A benchmark passes --fsync, so that commits cost what they do in production.
if [ "${1-}" = --fsync ]; then fsync=on; else fsync=off; fi

unset "${!PG@}"
"${as_owner[@]}" "$bin/initdb" --pgdata data --username postgres --auth trust --encoding UTF8 --no-locale --no-sync >/dev/null
start

while read -r name; do
    case $name in
    stop | start) "$name" ;;
    freeze) signal STOP ;;
    thaw) signal CONT ;;
    *) "$bin/createdb" --host "$folder" --username postgres "$name" </dev/null ;;
    esac
    echo "postgres://postgres@localhost:5432/$name?host=$folder"
done

#!/usr/bin/env bash
# Prints the folder of PostgreSQL's server programs, which most distributions keep off the PATH.
for initdb in /usr/lib/postgresql/*/bin/initdb /usr/pgsql-*/bin/initdb "$(command -v initdb)"; do
    [ -x "$initdb" ] && exec dirname "$initdb"
done
exit 1

#!/usr/bin/env bash
# Builds the HiGHS that Cargo.lock names, once a machine, and prints the folder to put on PKG_CONFIG_PATH.
# Left to itself, cargo would spend those minutes again for each profile and each checkout.
set -euo pipefail
cd "$(dirname "$0")/.."

version=$(grep -A1 '^name = "highs-sys"' Cargo.lock | cut -s -d '"' -f 2 | tail -n 1)
prefix=${XDG_CACHE_HOME:-$HOME/.cache}/steadyshop/highs-$version

if [ ! -e "$prefix/complete" ]; then
    echo "Building HiGHS, which takes some minutes, once" >&2
    manifest=$(cargo metadata --locked --format-version 1 | jq -r '.packages[] | select(.name == "highs-sys").manifest_path')
    build=$(mktemp -d)
    trap 'rm -rf "$build"' EXIT
    cmake -S "$(dirname "$manifest")/HiGHS" -B "$build" --log-level=ERROR -DCMAKE_BUILD_TYPE=Release \
        -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_POSITION_INDEPENDENT_CODE=ON \
        -DCMAKE_INTERPROCEDURAL_OPTIMIZATION=OFF -DFAST_BUILD=ON -DBUILD_SHARED_LIBS=OFF -DBUILD_CXX_EXE=OFF \
        -DBUILD_EXAMPLES=OFF -DBUILD_TESTING=OFF -DZLIB=OFF >/dev/null
    cmake --build "$build" --parallel "$(getconf _NPROCESSORS_ONLN)" --target install >/dev/null
    # The library is static and written in C++, which its own description leaves out.
    runtime=$([ "$(uname)" = Darwin ] && echo c++ || echo stdc++)
    sed -i.original "s/^Libs:.*/& -l$runtime/" "$prefix/lib/pkgconfig/highs.pc"
    touch "$prefix/complete"
fi
echo "$prefix/lib/pkgconfig"

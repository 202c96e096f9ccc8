#!/usr/bin/env bash
# Installs those of the named tools that are missing: scripts/install.sh cc rust postgres ..
set -euo pipefail

has() { command -v "$1" >/dev/null; }

is_installed() {
    case $1 in
    postgres) "$(dirname "$0")/postgres-bin.sh" >/dev/null ;;
    libclang) ! has apt-get || compgen -G '/usr/lib/llvm-*/lib/libclang.so' >/dev/null ;;
    pgbouncer) PATH=$PATH:/usr/sbin has pgbouncer ;;
    time) [ -x /usr/bin/time ] ;;
    venv) python3 -c 'import ensurepip, venv' 2>/dev/null ;;
    *) has "$1" ;;
    esac
}

debian_package() {
    case $1 in
    cc | c++) echo build-essential ;;
    chromedriver) echo chromium-driver ;;
    libclang) echo libclang-dev ;;
    pgrep) echo procps ;;
    postgres) echo postgresql ;;
    venv) echo python3-venv ;;
    *) echo "$1" ;;
    esac
}

fail() {
    echo "$*" >&2
    exit 1
}

packages=()
for tool in "$@"; do
    case $tool in
    rust) has cargo || fail "Rust is missing. Install it from https://rustup.rs and run this again." ;;
    clippy) cargo clippy --version >/dev/null 2>&1 || rustup component add clippy ;;
    rustfmt) cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt ;;
    *) is_installed "$tool" || packages+=("$(debian_package "$tool")") ;;
    esac
done
[ ${#packages[@]} -gt 0 ] || exit 0

has apt-get || fail "Install what Debian calls ${packages[*]}, and run this again."
apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
if [ "$(id -u)" != 0 ]; then
    has sudo || fail "As root, run: apt-get install ${packages[*]}"
    apt=(sudo "${apt[@]}")
fi
echo "Installing ${packages[*]}"
"${apt[@]}" update
"${apt[@]}" install -y --no-install-recommends "${packages[@]}"

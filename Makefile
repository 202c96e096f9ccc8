# Each target first installs what it needs and the machine lacks.

.PHONY: run build test check bench openapi toolchain

# HiGHS is built once, into the user's cache, and every cargo command here finds it there.
CARGO = PKG_CONFIG_PATH="$$(scripts/highs.sh)" cargo

# Flags for the server go in ARGS: make run ARGS="--listen 127.0.0.1:9000"
run: build
	target/release/steadyshop serve $(ARGS)

build: toolchain
	$(CARGO) build --release --locked

test: toolchain
	@scripts/install.sh postgres pgbouncer pgrep curl
	$(CARGO) test --locked

check: toolchain
	@scripts/install.sh rustfmt clippy python3 venv chromium chromedriver
	cargo fmt --check
	$(CARGO) clippy --locked --all-targets -- --deny warnings
	scripts/python.sh -m ruff format --no-cache --check benches scripts tests
	scripts/python.sh -m ruff check --no-cache benches scripts tests
	scripts/python.sh -m mypy --cache-dir target/mypy benches scripts
	scripts/check-docker.sh
	$(CARGO) build --locked
	scripts/python.sh -m pytest -q -p no:cacheprovider tests/browser
	scripts/python.sh scripts/fuzz_api.py

# See docs/benchmarks.md.
bench: build
	@scripts/install.sh python3 venv postgres pgrep time chromium chromedriver
	scripts/python.sh benches/run.py $(ARGS)

# Rewrites openapi/openapi.json from the code.
openapi: toolchain
	UPDATE_OPENAPI=1 $(CARGO) test --locked --lib the_openapi_file

toolchain:
	@scripts/install.sh rust cc c++ cmake libclang pkg-config jq
	@scripts/highs.sh >/dev/null

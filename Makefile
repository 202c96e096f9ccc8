# Each target first installs what it needs and the machine lacks.

.PHONY: run build test check bench openapi

# Flags for the server go in ARGS: make run ARGS="--listen 127.0.0.1:9000"
run: build
	target/release/steadyshop serve $(ARGS)

build:
	@scripts/install.sh rust cc
	cargo build --release --locked

test:
	@scripts/install.sh rust cc postgres curl jq
	cargo test --locked

check:
	@scripts/install.sh rust cc rustfmt clippy python3 venv
	cargo fmt --check
	cargo clippy --locked --all-targets -- --deny warnings
	scripts/python.sh -m ruff format --no-cache --check benches
	scripts/python.sh -m ruff check --no-cache benches
	scripts/python.sh -m mypy --cache-dir target/mypy benches

# See docs/benchmarks.md.
bench: build
	@scripts/install.sh python3 venv
	scripts/python.sh benches/run.py $(ARGS)

# Rewrites openapi/openapi.json from the code.
openapi:
	UPDATE_OPENAPI=1 cargo test --locked --lib the_openapi_file

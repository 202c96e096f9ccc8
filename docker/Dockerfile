# From the repository's root: docker build --file docker/Dockerfile --tag steadyshop .

FROM rust:1.95-slim-bookworm AS build
RUN apt-get update \
    && apt-get install --yes --no-install-recommends cmake g++ jq libclang-dev make pkg-config \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /source

# HiGHS takes minutes, so it has a layer of its own that a change to the code leaves alone.
COPY Cargo.toml Cargo.lock ./
COPY scripts/highs.sh scripts/
RUN mkdir src && touch src/lib.rs && scripts/highs.sh

COPY build.rs ./
COPY migrations migrations
COPY examples examples
COPY src src
RUN --mount=type=cache,target=/source/target \
    PKG_CONFIG_PATH="$(scripts/highs.sh)" cargo build --release --locked \
    && install --strip target/release/steadyshop /usr/local/bin/

FROM debian:bookworm-slim
# The certificates are for TLS to PostgreSQL and to callbacks, and curl is for health checks.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl libstdc++6 tzdata \
    && rm -rf /var/lib/apt/lists/* \
    && install --directory --owner 10001 --group 10001 /data
COPY --from=build /usr/local/bin/steadyshop /usr/local/bin/
USER 10001:10001
# With no database URL, the SQLite file is under /data.
ENV XDG_DATA_HOME=/data STEADYSHOP_LISTEN=0.0.0.0:8080 STEADYSHOP_LOG_FORMAT=json
EXPOSE 8080
ENTRYPOINT ["steadyshop"]
CMD ["serve"]

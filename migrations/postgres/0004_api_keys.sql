-- A revoked key keeps its row, so that revoking the last one does not open the server.
CREATE TABLE api_keys (
    -- SHA-256 of the key, which is itself stored nowhere.
    digest     BYTEA PRIMARY KEY,
    name       TEXT NOT NULL,
    read_only  BOOLEAN NOT NULL,
    created_at BIGINT NOT NULL,
    revoked_at BIGINT
);
CREATE UNIQUE INDEX api_keys_in_force ON api_keys (name) WHERE revoked_at IS NULL;

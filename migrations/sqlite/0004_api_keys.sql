CREATE TABLE api_keys (
    digest     BLOB NOT NULL PRIMARY KEY,
    name       TEXT NOT NULL,
    read_only  BOOLEAN NOT NULL,
    created_at INTEGER NOT NULL,
    revoked_at INTEGER
);
CREATE UNIQUE INDEX api_keys_in_force ON api_keys (name) WHERE revoked_at IS NULL;

-- The schema of ../postgres in SQLite's types. The columns are explained there.

CREATE VIEW clock AS SELECT CAST(unixepoch('subsec') * 1000 AS INTEGER) AS now;

CREATE TABLE instances (
    id         BLOB NOT NULL PRIMARY KEY,
    created_at INTEGER NOT NULL,
    name       TEXT NOT NULL,
    summary    TEXT NOT NULL,
    document   TEXT NOT NULL
);
CREATE INDEX instances_by_age ON instances (created_at, id);

CREATE TABLE jobs (
    id               BLOB NOT NULL PRIMARY KEY,
    instance_id      BLOB NOT NULL REFERENCES instances,
    status           TEXT NOT NULL DEFAULT 'queued',
    attempts         INTEGER NOT NULL DEFAULT 0,
    lease_until      INTEGER NOT NULL DEFAULT 0,
    cancel_requested BOOLEAN NOT NULL DEFAULT FALSE,
    created_at       INTEGER NOT NULL,
    started_at       INTEGER,
    finished_at      INTEGER,
    label            TEXT NOT NULL,
    progress         TEXT NOT NULL DEFAULT 'null',
    warnings         TEXT NOT NULL DEFAULT '[]',
    error            TEXT NOT NULL DEFAULT 'null',
    meta             TEXT NOT NULL,
    request          TEXT NOT NULL,
    start_plan       TEXT
);
CREATE INDEX jobs_unfinished ON jobs (id) WHERE finished_at IS NULL;
CREATE INDEX jobs_by_instance ON jobs (instance_id, id);
CREATE INDEX jobs_by_status ON jobs (status, id);
CREATE INDEX jobs_by_label ON jobs (label, id);

CREATE TABLE history (
    job_id          BLOB NOT NULL REFERENCES jobs ON DELETE CASCADE,
    seq             INTEGER NOT NULL,
    attempt         INTEGER NOT NULL,
    elapsed_seconds REAL NOT NULL,
    stage           TEXT NOT NULL,
    threshold       REAL,
    value           REAL NOT NULL,
    plan            TEXT NOT NULL,
    PRIMARY KEY (job_id, seq)
);

CREATE TABLE results (
    id          BLOB NOT NULL PRIMARY KEY,
    job_id      BLOB REFERENCES jobs ON DELETE CASCADE,
    instance_id BLOB NOT NULL REFERENCES instances ON DELETE CASCADE,
    measure     TEXT NOT NULL,
    threshold   REAL NOT NULL,
    summary     TEXT NOT NULL
);
CREATE INDEX results_by_threshold ON results (threshold, id);
CREATE INDEX results_by_instance ON results (instance_id, threshold, id);
CREATE INDEX results_by_job ON results (job_id, threshold, id);
CREATE INDEX results_by_measure ON results (measure, threshold, id);

CREATE TABLE result_details (
    result_id BLOB NOT NULL PRIMARY KEY REFERENCES results ON DELETE CASCADE,
    plan      TEXT NOT NULL,
    document  TEXT NOT NULL
);

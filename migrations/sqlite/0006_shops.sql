-- The columns are explained in ../postgres.

CREATE TABLE shops (
    id                 BLOB NOT NULL PRIMARY KEY,
    created_at         INTEGER NOT NULL,
    version            INTEGER NOT NULL DEFAULT 1,
    settings           TEXT NOT NULL,
    epoch              INTEGER NOT NULL DEFAULT 1,
    timescale          TEXT NOT NULL,
    event_count        INTEGER NOT NULL DEFAULT 0,
    orders_after       INTEGER NOT NULL DEFAULT 0,
    bookings_after     INTEGER NOT NULL DEFAULT 0,
    latest             REAL NOT NULL DEFAULT 0,
    released_result_id BLOB REFERENCES results,
    released_origin    REAL NOT NULL DEFAULT 0,
    released_pins      TEXT NOT NULL DEFAULT '[]',
    kept_version       INTEGER NOT NULL DEFAULT 0,
    lease_until        INTEGER NOT NULL DEFAULT 0,
    look_at            INTEGER,
    wanted_since       INTEGER,
    wanted_at          INTEGER,
    wanted_version     INTEGER NOT NULL DEFAULT 0,
    timer_at           INTEGER,
    awaited_at         INTEGER,
    automatic_job_id   BLOB
);
CREATE INDEX shops_by_result ON shops (released_result_id);

CREATE TABLE shop_exports (
    shop_id   BLOB NOT NULL PRIMARY KEY REFERENCES shops ON DELETE CASCADE,
    epoch     INTEGER NOT NULL,
    warnings  TEXT NOT NULL,
    export    TEXT NOT NULL
);

CREATE TABLE shop_late_jobs (
    shop_id BLOB NOT NULL PRIMARY KEY REFERENCES shops ON DELETE CASCADE,
    jobs    TEXT NOT NULL
);

CREATE TABLE shop_events (
    shop_id      BLOB NOT NULL REFERENCES shops ON DELETE CASCADE,
    seq          INTEGER NOT NULL,
    id           TEXT NOT NULL,
    fingerprint  BLOB NOT NULL,
    received_at  INTEGER NOT NULL,
    kind         TEXT NOT NULL,
    job          TEXT,
    machine      TEXT,
    target       TEXT,
    origin       REAL NOT NULL,
    at           REAL NOT NULL,
    moment       REAL NOT NULL,
    is_retracted BOOLEAN NOT NULL DEFAULT FALSE,
    is_open      BOOLEAN NOT NULL,
    parsed       TEXT NOT NULL,
    sent         TEXT NOT NULL,
    PRIMARY KEY (shop_id, seq)
);
CREATE UNIQUE INDEX shop_events_by_id ON shop_events (shop_id, id);
CREATE INDEX shop_events_open ON shop_events (shop_id, is_open, seq) WHERE is_open;
CREATE INDEX shop_events_by_job ON shop_events (shop_id, job) WHERE job IS NOT NULL;
CREATE INDEX shop_events_by_machine ON shop_events (shop_id, machine, moment) WHERE machine IS NOT NULL AND NOT is_open;
CREATE INDEX shop_events_by_target ON shop_events (shop_id, target) WHERE target IS NOT NULL;
CREATE INDEX shop_events_by_moment ON shop_events (shop_id, moment) WHERE NOT is_retracted;

CREATE TABLE shop_closed_jobs (
    shop_id      BLOB NOT NULL REFERENCES shops ON DELETE CASCADE,
    job          TEXT NOT NULL,
    epoch        INTEGER NOT NULL,
    version      INTEGER NOT NULL,
    is_in_export BOOLEAN NOT NULL,
    record       TEXT NOT NULL,
    PRIMARY KEY (shop_id, job)
);
CREATE INDEX shop_closed_jobs_of_export ON shop_closed_jobs (shop_id, epoch, job) WHERE is_in_export;
CREATE INDEX shop_closed_jobs_by_age ON shop_closed_jobs (shop_id, version);

CREATE TABLE shop_promises (
    shop_id       BLOB NOT NULL REFERENCES shops ON DELETE CASCADE,
    job           TEXT NOT NULL,
    first_promise REAL NOT NULL,
    last_promise  REAL NOT NULL,
    PRIMARY KEY (shop_id, job)
);

CREATE TABLE shop_messages (
    id       BLOB NOT NULL PRIMARY KEY,
    shop_id  BLOB NOT NULL REFERENCES shops ON DELETE CASCADE,
    url      TEXT NOT NULL,
    body     TEXT NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0,
    due_at   INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX shop_messages_due ON shop_messages (due_at, id);

ALTER TABLE jobs ADD COLUMN shop_id BLOB;
ALTER TABLE jobs ADD COLUMN purpose TEXT;
ALTER TABLE results ADD COLUMN shop_id BLOB;
CREATE INDEX jobs_by_shop ON jobs (shop_id, id) WHERE shop_id IS NOT NULL;
CREATE INDEX results_by_shop ON results (shop_id, threshold, id) WHERE shop_id IS NOT NULL;

-- Moments are milliseconds since 1970. Whatever a caller wrote is kept as JSON in TEXT columns:
-- JSON escapes the NUL character, which PostgreSQL refuses both in plain text and in JSONB.

-- One clock for all processes, and one spelling of it for both databases.
CREATE VIEW clock AS SELECT CAST(EXTRACT(EPOCH FROM statement_timestamp()) * 1000 AS BIGINT) AS now;

CREATE TABLE instances (
    id         UUID PRIMARY KEY,
    created_at BIGINT NOT NULL,
    name       TEXT NOT NULL,
    summary    TEXT NOT NULL,
    document   TEXT NOT NULL
);
CREATE INDEX instances_by_age ON instances (created_at, id);

CREATE TABLE jobs (
    id               UUID PRIMARY KEY,
    instance_id      UUID NOT NULL REFERENCES instances,
    status           TEXT NOT NULL DEFAULT 'queued',
    -- Raised by every claim. A worker's write counts only while it names the current number.
    attempts         BIGINT NOT NULL DEFAULT 0,
    lease_until      BIGINT NOT NULL DEFAULT 0,
    cancel_requested BOOLEAN NOT NULL DEFAULT FALSE,
    created_at       BIGINT NOT NULL,
    started_at       BIGINT,
    finished_at      BIGINT,
    label            TEXT NOT NULL,
    progress         TEXT NOT NULL DEFAULT 'null',
    warnings         TEXT NOT NULL DEFAULT '[]',
    error            TEXT NOT NULL DEFAULT 'null',
    meta             TEXT NOT NULL,
    -- The request's `model` and `solver`.
    request          TEXT NOT NULL,
    -- A copy of the plan that `start_from` named, since that result may be deleted before the job runs.
    start_plan       TEXT
);
CREATE INDEX jobs_unfinished ON jobs (id) WHERE finished_at IS NULL;
CREATE INDEX jobs_by_instance ON jobs (instance_id, id);
CREATE INDEX jobs_by_status ON jobs (status, id);
CREATE INDEX jobs_by_label ON jobs USING HASH (label);

CREATE TABLE history (
    job_id          UUID NOT NULL REFERENCES jobs ON DELETE CASCADE,
    seq             BIGINT NOT NULL,
    attempt         BIGINT NOT NULL,
    elapsed_seconds DOUBLE PRECISION NOT NULL,
    stage           TEXT NOT NULL,
    threshold       DOUBLE PRECISION,
    value           DOUBLE PRECISION NOT NULL,
    plan            TEXT NOT NULL,
    PRIMARY KEY (job_id, seq)
);

CREATE TABLE results (
    id          UUID PRIMARY KEY,
    -- Null for an evaluation.
    job_id      UUID REFERENCES jobs ON DELETE CASCADE,
    instance_id UUID NOT NULL REFERENCES instances ON DELETE CASCADE,
    measure     TEXT NOT NULL,
    -- Infinite where the measure has none, so that one index serves every page of a list.
    threshold   DOUBLE PRECISION NOT NULL,
    summary     TEXT NOT NULL
);
CREATE INDEX results_by_threshold ON results (threshold, id);
CREATE INDEX results_by_instance ON results (instance_id, threshold, id);
CREATE INDEX results_by_job ON results (job_id, threshold, id);
CREATE INDEX results_by_measure ON results (measure, threshold, id);

-- Apart from the summaries, so that a list never reads a schedule.
CREATE TABLE result_details (
    result_id UUID PRIMARY KEY REFERENCES results ON DELETE CASCADE,
    plan      TEXT NOT NULL,
    document  TEXT NOT NULL
);

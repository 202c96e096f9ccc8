-- A shop is an export of its orders and master data, a log of events, and a released plan.
-- A shop's "moment" is a time in its own unit since 1970, which can be compared across its exports.
CREATE TABLE shops (
    id                 UUID PRIMARY KEY,
    created_at         BIGINT NOT NULL,
    version            BIGINT NOT NULL DEFAULT 1,
    settings           TEXT NOT NULL,
    -- Counts the exports that it has had. `timescale` is the clock and the present time of the latest.
    epoch              BIGINT NOT NULL DEFAULT 1,
    timescale          TEXT NOT NULL,
    event_count        BIGINT NOT NULL DEFAULT 0,
    -- Exports have superseded the events about orders and hours up to the first `seq`, and all up to the second.
    orders_after       BIGINT NOT NULL DEFAULT 0,
    bookings_after     BIGINT NOT NULL DEFAULT 0,
    -- The time of the latest event that is not retracted, in the latest export's time.
    latest             DOUBLE PRECISION NOT NULL DEFAULT 0,
    released_result_id UUID REFERENCES results,
    -- The moment of that result's time 0, and the pins that it was made with, each as its job, operation and time.
    released_origin    DOUBLE PRECISION NOT NULL DEFAULT 0,
    released_pins      TEXT NOT NULL DEFAULT '[]',
    -- Upkeep: the version that it last saw, its lease, and when it looks again although nothing has changed.
    kept_version       BIGINT NOT NULL DEFAULT 0,
    lease_until        BIGINT NOT NULL DEFAULT 0,
    look_at            BIGINT,
    -- Automatic replans: when the first and the last event of a burst came, and the version after the last.
    wanted_since       BIGINT,
    wanted_at          BIGINT,
    wanted_version     BIGINT NOT NULL DEFAULT 0,
    -- When the timer runs out, when an event from the future asks for one, and the last that was started.
    timer_at           BIGINT,
    awaited_at         BIGINT,
    automatic_job_id   UUID
);
CREATE INDEX shops_by_result ON shops (released_result_id);

-- These stand apart, so that a change of the shop's row does not copy them.
CREATE TABLE shop_exports (
    shop_id   UUID PRIMARY KEY REFERENCES shops ON DELETE CASCADE,
    epoch     BIGINT NOT NULL,
    warnings  TEXT NOT NULL,
    export    TEXT NOT NULL
);

-- The jobs whose promise is known to have passed their due date.
CREATE TABLE shop_late_jobs (
    shop_id UUID PRIMARY KEY REFERENCES shops ON DELETE CASCADE,
    jobs    TEXT NOT NULL
);

CREATE TABLE shop_events (
    shop_id      UUID NOT NULL REFERENCES shops ON DELETE CASCADE,
    seq          BIGINT NOT NULL,
    -- Ids and names hold no control characters, so these columns need no JSON.
    id           TEXT NOT NULL,
    fingerprint  UUID NOT NULL,
    received_at  BIGINT NOT NULL,
    kind         TEXT NOT NULL,
    -- The job and the machine that it is about, and for a retraction the event.
    job          TEXT,
    machine      TEXT,
    target       TEXT,
    -- The moment of the shop's time 0 when it came, its time from then, and its own moment.
    origin       DOUBLE PRECISION NOT NULL,
    at           DOUBLE PRECISION NOT NULL,
    moment       DOUBLE PRECISION NOT NULL,
    is_retracted BOOLEAN NOT NULL DEFAULT FALSE,
    -- Whether it is in the working set. Only those events are read to see where the shop stands.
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
-- A closed event stays in shop_events_open until a vacuum. By default that waits for a fifth of the table, so reading
-- the working set would slow down as the log grows.
ALTER TABLE shop_events SET (
    autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 10000, vacuum_index_cleanup = TRUE
);

-- The jobs that have left the working set.
CREATE TABLE shop_closed_jobs (
    shop_id      UUID NOT NULL REFERENCES shops ON DELETE CASCADE,
    job          TEXT NOT NULL,
    -- The shop's epoch and version when it left.
    epoch        BIGINT NOT NULL,
    version      BIGINT NOT NULL,
    is_in_export BOOLEAN NOT NULL,
    record       TEXT NOT NULL,
    PRIMARY KEY (shop_id, job)
);
CREATE INDEX shop_closed_jobs_of_export ON shop_closed_jobs (shop_id, epoch, job) WHERE is_in_export;
CREATE INDEX shop_closed_jobs_by_age ON shop_closed_jobs (shop_id, version);

-- The moments of the first and the last completion that a released plan promised for each job.
CREATE TABLE shop_promises (
    shop_id       UUID NOT NULL REFERENCES shops ON DELETE CASCADE,
    job           TEXT NOT NULL,
    first_promise DOUBLE PRECISION NOT NULL,
    last_promise  DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (shop_id, job)
);

-- Callbacks that are still to be sent.
CREATE TABLE shop_messages (
    id       UUID PRIMARY KEY,
    shop_id  UUID NOT NULL REFERENCES shops ON DELETE CASCADE,
    url      TEXT NOT NULL,
    body     TEXT NOT NULL,
    attempts BIGINT NOT NULL DEFAULT 0,
    due_at   BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX shop_messages_due ON shop_messages (due_at, id);

-- A shop's jobs and results outlive it, so these are no foreign keys.
ALTER TABLE jobs ADD COLUMN shop_id UUID;
-- `plan`, `release` (a plan that is released when it succeeds) or `what_if`.
ALTER TABLE jobs ADD COLUMN purpose TEXT;
ALTER TABLE results ADD COLUMN shop_id UUID;
CREATE INDEX jobs_by_shop ON jobs (shop_id, id) WHERE shop_id IS NOT NULL;
CREATE INDEX results_by_shop ON results (shop_id, threshold, id) WHERE shop_id IS NOT NULL;

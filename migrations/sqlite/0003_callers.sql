-- The columns are explained in ../postgres.

ALTER TABLE jobs ADD COLUMN idempotency_key TEXT;
ALTER TABLE jobs ADD COLUMN fingerprint BLOB;
CREATE UNIQUE INDEX jobs_by_idempotency_key ON jobs (idempotency_key) WHERE idempotency_key IS NOT NULL;

ALTER TABLE jobs ADD COLUMN callback_url TEXT;
ALTER TABLE jobs ADD COLUMN callback_status TEXT;
ALTER TABLE jobs ADD COLUMN callback_attempts INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN callback_due_at INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN callback_delivered_at INTEGER;
ALTER TABLE jobs ADD COLUMN callback_error TEXT NOT NULL DEFAULT 'null';
CREATE INDEX callbacks_due ON jobs (callback_due_at, id) WHERE callback_status = 'pending' AND finished_at IS NOT NULL;

CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;

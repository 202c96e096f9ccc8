-- The caller's Idempotency-Key, and a hash of the body that came with it.
ALTER TABLE jobs ADD COLUMN idempotency_key TEXT;
ALTER TABLE jobs ADD COLUMN fingerprint UUID;
CREATE UNIQUE INDEX jobs_by_idempotency_key ON jobs (idempotency_key) WHERE idempotency_key IS NOT NULL;

-- Both are null without a callback. The URL is normalised, and so plain ASCII.
ALTER TABLE jobs ADD COLUMN callback_url TEXT;
ALTER TABLE jobs ADD COLUMN callback_status TEXT;
-- Raised by every claim of the callback, and a fence like `attempts`.
ALTER TABLE jobs ADD COLUMN callback_attempts BIGINT NOT NULL DEFAULT 0;
-- The end of the sender's lease, or of the pause after a failed attempt.
ALTER TABLE jobs ADD COLUMN callback_due_at BIGINT NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN callback_delivered_at BIGINT;
ALTER TABLE jobs ADD COLUMN callback_error TEXT NOT NULL DEFAULT 'null';
-- The queue of callbacks. Whichever statement ends a job thereby puts its callback in here.
CREATE INDEX callbacks_due ON jobs (callback_due_at, id) WHERE callback_status = 'pending' AND finished_at IS NOT NULL;

CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;

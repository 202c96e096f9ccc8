-- The columns are explained in ../postgres. SQLite has no notifications, so other processes only poll.

ALTER TABLE jobs ADD COLUMN priority INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN claims INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN takeovers INTEGER NOT NULL DEFAULT 0;

DROP INDEX jobs_unfinished;
CREATE INDEX jobs_in_turn ON jobs (cancel_requested DESC, priority DESC, id) WHERE finished_at IS NULL;

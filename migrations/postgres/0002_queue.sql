-- Higher goes first.
ALTER TABLE jobs ADD COLUMN priority INTEGER NOT NULL DEFAULT 0;
-- Raised by every claim and never lowered. A worker's write counts only while it names the current number.
-- `attempts` no longer serves for that, because a worker that hands a job back lowers it.
ALTER TABLE jobs ADD COLUMN claims BIGINT NOT NULL DEFAULT 0;
-- How often the job was taken from a worker that had fallen silent.
ALTER TABLE jobs ADD COLUMN takeovers BIGINT NOT NULL DEFAULT 0;

DROP INDEX jobs_unfinished;
CREATE INDEX jobs_in_turn ON jobs (cancel_requested DESC, priority DESC, id) WHERE finished_at IS NULL;

-- Tells all processes of a change when it commits. src/store/events.rs reads the messages.
CREATE FUNCTION announce_job() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF NEW.finished_at IS NOT NULL THEN
        PERFORM pg_notify('steadyshop', 'ended ' || NEW.id);
    ELSIF NEW.status = 'queued' THEN
        PERFORM pg_notify('steadyshop', 'queued ' || NEW.id);
    ELSIF NEW.cancel_requested THEN
        PERFORM pg_notify('steadyshop', 'cancel ' || NEW.id);
    END IF;
    RETURN NULL;
END
$$;
CREATE TRIGGER announce AFTER INSERT OR UPDATE OF status, cancel_requested ON jobs
    FOR EACH ROW EXECUTE FUNCTION announce_job();

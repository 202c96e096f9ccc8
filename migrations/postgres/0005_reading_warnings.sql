-- A JSON list: what was left out or assumed when the instance was last read from files.
ALTER TABLE instances ADD COLUMN warnings TEXT NOT NULL DEFAULT '[]';

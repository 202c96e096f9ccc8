-- The column is explained in ../postgres.
ALTER TABLE instances ADD COLUMN warnings TEXT NOT NULL DEFAULT '[]';

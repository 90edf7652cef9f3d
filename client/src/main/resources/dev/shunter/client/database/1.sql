-- Version 1. A released script never changes: the next version is a new file that migrates from this one.
-- Times are Unix milliseconds, except in run. A "record" is a Kafka value with its headers, as StoredRecord packs them.

-- How far each partition of each topic has been read. It commits with the rows.
CREATE TABLE position (
  topic TEXT NOT NULL,
  part INTEGER NOT NULL,
  topic_id TEXT NOT NULL,
  next INTEGER NOT NULL,
  read_at INTEGER NOT NULL,
  PRIMARY KEY (topic, part)
) WITHOUT ROWID;

-- Times for which records may be missing. The partition is -1 for what was deleted for its age.
CREATE TABLE gap (
  part INTEGER NOT NULL,
  since INTEGER NOT NULL,
  until INTEGER NOT NULL,
  PRIMARY KEY (part, since)
) WITHOUT ROWID;

CREATE TABLE setting (name TEXT PRIMARY KEY, value INTEGER NOT NULL) WITHOUT ROWID;

CREATE TABLE pool (name TEXT PRIMARY KEY) WITHOUT ROWID;

-- A job from its submission to its end. A rerun, or another job with the same id, is a further row.
CREATE TABLE job (
  n INTEGER PRIMARY KEY,
  pool TEXT NOT NULL,
  id TEXT NOT NULL,
  array_id TEXT NOT NULL, -- Empty outside an array.
  state TEXT NOT NULL, -- As in JSON, or 'rerun' for an end that a rerun has replaced.
  current INTEGER NOT NULL, -- Whether its id, and its array's, still mean this job.
  at INTEGER NOT NULL, -- Its end, or until then its submission.
  sequence INTEGER NOT NULL,
  written INTEGER NOT NULL,
  owner TEXT,
  number INTEGER,
  name TEXT,
  likeness INTEGER, -- Equal for the waiting tasks of an array that a list shows alike.
  words TEXT NOT NULL, -- What a search looks in, in small letters.
  record BLOB NOT NULL
);
CREATE INDEX job_by_id ON job (id, pool);
CREATE INDEX job_by_number ON job (number) WHERE number IS NOT NULL;
-- Lists and counts read only these two, and no row.
CREATE INDEX job_by_state ON job (pool, state, at, n, sequence, owner);
CREATE INDEX job_by_array ON job (pool, array_id, state, at, n, sequence, current);

-- How many rows of job there are for each hour of "at", so that a count need not visit a million.
CREATE TABLE tally (
  pool TEXT NOT NULL,
  state TEXT NOT NULL,
  hour INTEGER NOT NULL,
  jobs INTEGER NOT NULL,
  lowest_sequence INTEGER NOT NULL, -- Or lower, since it stays when its job goes.
  PRIMARY KEY (pool, state, hour)
) WITHOUT ROWID;
CREATE TRIGGER job_added AFTER INSERT ON job BEGIN
  INSERT INTO tally VALUES (new.pool, new.state, new.at / 3600000, 1, new.sequence)
  ON CONFLICT DO UPDATE SET jobs = jobs + 1, lowest_sequence = min(lowest_sequence, new.sequence);
END;
CREATE TRIGGER job_deleted AFTER DELETE ON job BEGIN
  UPDATE tally SET jobs = jobs - 1 WHERE pool = old.pool AND state = old.state AND hour = old.at / 3600000;
END;
CREATE TRIGGER job_rerun AFTER UPDATE OF state ON job BEGIN
  UPDATE tally SET jobs = jobs - 1 WHERE pool = old.pool AND state = old.state AND hour = old.at / 3600000;
  INSERT INTO tally VALUES (new.pool, new.state, new.at / 3600000, 1, new.sequence) ON CONFLICT DO UPDATE SET jobs = jobs + 1;
END;

-- The latest record of any job of an array, which counts them all.
CREATE TABLE array (
  pool TEXT NOT NULL,
  id TEXT NOT NULL,
  sequence INTEGER NOT NULL,
  written INTEGER NOT NULL,
  unfinished INTEGER NOT NULL,
  record BLOB NOT NULL,
  PRIMARY KEY (id, pool)
);
CREATE INDEX array_by_time ON array (pool, written, sequence);
CREATE INDEX array_unfinished ON array (pool) WHERE unfinished > 0;

-- A run that is over. Its times are in microseconds, and its rows lie in the order of their ends, for sums over a period.
CREATE TABLE run (
  ended_at INTEGER NOT NULL,
  pool TEXT NOT NULL,
  sequence INTEGER NOT NULL,
  job TEXT NOT NULL,
  attempt INTEGER NOT NULL,
  started_at INTEGER NOT NULL,
  released_at INTEGER, -- Only for the run with which its job ended.
  owner TEXT,
  kind TEXT,
  class TEXT,
  worker TEXT NOT NULL,
  slots INTEGER NOT NULL,
  gpus INTEGER NOT NULL,
  memory INTEGER NOT NULL,
  peak_memory INTEGER NOT NULL,
  PRIMARY KEY (ended_at, pool, sequence)
) WITHOUT ROWID;
CREATE INDEX run_by_job ON run (job, pool);

-- What each owner's runs held in each hour, so that a chart need not visit a million runs. Each amount is multiplied by seconds.
CREATE TABLE hourly_use (
  pool TEXT NOT NULL,
  hour INTEGER NOT NULL,
  owner TEXT NOT NULL, -- Empty for the jobs that have none.
  cores REAL NOT NULL,
  gpus REAL NOT NULL,
  memory REAL NOT NULL,
  PRIMARY KEY (pool, hour, owner)
) WITHOUT ROWID;

-- An event that names a job. What a job printed, or an input that a rejection quotes, stays only in the topic.
CREATE TABLE event (
  job TEXT NOT NULL,
  pool TEXT NOT NULL,
  at INTEGER NOT NULL,
  topic TEXT NOT NULL,
  offset INTEGER NOT NULL,
  part INTEGER NOT NULL,
  trimmed INTEGER NOT NULL,
  record BLOB NOT NULL,
  UNIQUE (job, pool, at, topic, offset)
);
CREATE INDEX event_by_time ON event (at);

-- Erasing a person deletes their rows from every table that has a column named person.

-- Events from their acknowledgement until their turn ends. The key stays a day longer, to spot redeliveries.
CREATE TABLE inbox (
    seq         BIGSERIAL PRIMARY KEY,
    event_key   TEXT NOT NULL UNIQUE,
    owner       TEXT NOT NULL, -- the process that handles it
    person      TEXT NOT NULL,
    attempts    BIGINT NOT NULL,
    event       TEXT,          -- NULL once handled
    received_at BIGINT NOT NULL
);
CREATE INDEX inbox_unfinished ON inbox (seq) WHERE event IS NOT NULL;
CREATE INDEX inbox_by_age ON inbox (received_at);

-- A file that was sent in a chat, and whether its sender has been told how it ended.
CREATE TABLE receipts (
    source     TEXT PRIMARY KEY, -- a digest of the event and the attachment
    space      TEXT NOT NULL,
    person     TEXT NOT NULL,
    ref        TEXT NOT NULL,
    file       TEXT NOT NULL,
    sha256     TEXT NOT NULL,
    outcome    BIGINT NOT NULL,
    message    TEXT NOT NULL DEFAULT '', -- the progress message, once there is one
    shown      BIGINT NOT NULL DEFAULT 0,
    announced  BOOLEAN NOT NULL DEFAULT FALSE,
    created_at BIGINT NOT NULL
);
CREATE INDEX receipts_pending ON receipts (space, person) WHERE NOT announced;

CREATE TABLE offers (
    token        TEXT PRIMARY KEY,
    conversation TEXT NOT NULL,
    person       TEXT NOT NULL,
    space        TEXT NOT NULL, -- where the file is
    file         TEXT NOT NULL,
    sha256       TEXT NOT NULL,
    answered_by  TEXT NOT NULL DEFAULT '', -- the event of the first click
    settled      BOOLEAN NOT NULL DEFAULT FALSE,
    expires_at   BIGINT NOT NULL
);

-- Questions and their answers, for follow-ups, export and feedback.
CREATE TABLE exchanges (
    seq      BIGSERIAL PRIMARY KEY,
    space    TEXT NOT NULL,
    thread   TEXT NOT NULL,
    person   TEXT NOT NULL,
    message  TEXT NOT NULL,
    question TEXT NOT NULL,
    answer   TEXT NOT NULL,
    asked_at BIGINT NOT NULL
);
CREATE INDEX exchanges_by_asker ON exchanges (person, space, seq);
CREATE INDEX exchanges_by_age ON exchanges (asked_at);

-- An answer quotes its sources, so it goes when any of them does, whoever deletes it.
CREATE TABLE exchange_sources (
    exchange BIGINT NOT NULL REFERENCES exchanges ON DELETE CASCADE,
    file     TEXT NOT NULL REFERENCES files (id) ON DELETE CASCADE,
    PRIMARY KEY (exchange, file)
);
CREATE INDEX exchange_sources_by_file ON exchange_sources (file);
-- sqlite: CREATE TRIGGER forget_exchange AFTER DELETE ON exchange_sources
-- sqlite:     BEGIN DELETE FROM exchanges WHERE seq = OLD.exchange; END;
-- postgres: CREATE FUNCTION forget_exchange() RETURNS trigger LANGUAGE plpgsql AS
-- postgres:     'BEGIN DELETE FROM exchanges WHERE seq = OLD.exchange; RETURN NULL; END';
-- postgres: CREATE TRIGGER forget_exchange AFTER DELETE ON exchange_sources FOR EACH ROW EXECUTE FUNCTION forget_exchange();

-- Conversations that the bot was removed from.
CREATE TABLE departures (
    space   TEXT PRIMARY KEY,
    left_at BIGINT NOT NULL
);

-- Every question, for the admin's charts. Only one asked through the API keeps its text.
CREATE TABLE questions (
    seq      BIGSERIAL PRIMARY KEY,
    asked_at BIGINT NOT NULL,
    found    BOOLEAN NOT NULL,
    actor    TEXT NOT NULL,
    text     TEXT NOT NULL
);
CREATE INDEX questions_by_age ON questions (asked_at);

CREATE TABLE feedback (
    space    TEXT NOT NULL,
    message  TEXT NOT NULL,
    person   TEXT NOT NULL,
    liked    BOOLEAN NOT NULL,
    comment  TEXT NOT NULL,
    question TEXT NOT NULL, -- empty unless the feedback is its asker's
    given_at BIGINT NOT NULL,
    PRIMARY KEY (person, space, message)
);

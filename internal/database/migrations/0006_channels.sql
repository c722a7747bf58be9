-- A file or folder in OneDrive or SharePoint that a conversation's files are kept in step with.
CREATE TABLE links (
    id         TEXT PRIMARY KEY,
    space      TEXT NOT NULL,
    person     TEXT NOT NULL,
    item       TEXT NOT NULL, -- the drive's ID for it; the link itself may grant access, and is not kept
    name       TEXT NOT NULL,
    folder     BOOLEAN NOT NULL,
    ref        TEXT NOT NULL, -- where it was added, and its news go
    sender     TEXT NOT NULL, -- whose rights it is read with
    queued     BOOLEAN NOT NULL DEFAULT FALSE, -- a job is on it, so no second one starts
    announced  BOOLEAN NOT NULL DEFAULT FALSE,
    trouble    TEXT NOT NULL DEFAULT '', -- what the conversation was last told is wrong
    added_at   BIGINT NOT NULL,
    checked_at BIGINT NOT NULL,
    UNIQUE (space, person, item)
);

-- A row outlasts a file that someone deletes, so that the next check does not bring it back.
CREATE TABLE linked_files (
    link    TEXT NOT NULL REFERENCES links ON DELETE CASCADE,
    place   TEXT NOT NULL, -- a digest of the item's ID and path
    version TEXT NOT NULL,
    file    TEXT NOT NULL,
    PRIMARY KEY (link, place)
);

-- Events that wait for their sender to sign in.
CREATE TABLE waiting_requests (
    event_key  TEXT PRIMARY KEY,
    space      TEXT NOT NULL,
    person     TEXT NOT NULL,
    event      TEXT NOT NULL,
    created_at BIGINT NOT NULL
);

-- Teams reports the bot's removal from a team in its first channel alone. These are all that it concerns.
CREATE TABLE channels (
    space TEXT PRIMARY KEY,
    team  TEXT NOT NULL -- the space of that first channel
);
CREATE INDEX channels_by_team ON channels (team);

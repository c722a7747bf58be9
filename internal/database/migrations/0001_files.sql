-- Secrets that every process shares, such as the key that signs URLs.
CREATE TABLE secrets (
    name  TEXT PRIMARY KEY,
    value BYTEA NOT NULL
);

-- Heartbeats of the processes that share a PostgreSQL database.
CREATE TABLE processes (
    id      TEXT PRIMARY KEY,
    seen_at BIGINT NOT NULL
);

-- Every change to a space first raises its revision, which makes changes take turns.
CREATE TABLE spaces (
    id       TEXT COLLATE "C" PRIMARY KEY,
    revision BIGINT NOT NULL,
    bytes    BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE folders (
    seq          BIGSERIAL PRIMARY KEY,
    id           TEXT NOT NULL UNIQUE,
    space        TEXT COLLATE "C" NOT NULL REFERENCES spaces ON DELETE CASCADE,
    integration  TEXT NOT NULL DEFAULT '',
    name         TEXT COLLATE "C" NOT NULL,
    description  TEXT NOT NULL DEFAULT '',
    instructions TEXT NOT NULL DEFAULT '',
    shared       BOOLEAN NOT NULL,
    metadata     TEXT NOT NULL,
    created_at   BIGINT NOT NULL,
    updated_at   BIGINT NOT NULL,
    UNIQUE (space, name, integration)
);

-- Bytes, and the state of their index. Files of one space with the same bytes share a row.
CREATE TABLE contents (
    id             BIGSERIAL PRIMARY KEY,
    space          TEXT COLLATE "C" NOT NULL REFERENCES spaces ON DELETE CASCADE,
    blob_key       TEXT NOT NULL,
    size           BIGINT NOT NULL,
    sha256         TEXT NOT NULL,
    extension      TEXT NOT NULL,                  -- a hint for the extractor
    exclusive      BOOLEAN NOT NULL DEFAULT FALSE, -- its passages were set by hand, for one file
    status         TEXT NOT NULL,
    failure        TEXT NOT NULL DEFAULT '',
    generation     BIGINT NOT NULL DEFAULT 0,
    progress_done  BIGINT NOT NULL DEFAULT 0,
    progress_total BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX contents_by_hash ON contents (space, sha256);
CREATE INDEX contents_by_blob ON contents (blob_key);

CREATE TABLE files (
    seq              BIGSERIAL PRIMARY KEY,
    id               TEXT NOT NULL UNIQUE,
    space            TEXT COLLATE "C" NOT NULL REFERENCES spaces ON DELETE CASCADE,
    folder           TEXT NOT NULL, -- '' outside any folder
    integration      TEXT NOT NULL,
    name             TEXT COLLATE "C" NOT NULL,
    folded_name      TEXT COLLATE "C" NOT NULL,
    original_name    TEXT NOT NULL, -- before it was numbered
    sender           TEXT NOT NULL,
    media_type       TEXT NOT NULL,
    tags             TEXT NOT NULL, -- a copy of file_tags, read with the row
    metadata         TEXT NOT NULL,
    shared           BOOLEAN NOT NULL,
    public           BOOLEAN NOT NULL,
    for_integrations BOOLEAN NOT NULL,
    indexed          BOOLEAN NOT NULL,
    content          BIGINT REFERENCES contents,
    next_content     BIGINT REFERENCES contents, -- takes over once it is indexed
    created_at       BIGINT NOT NULL,
    updated_at       BIGINT NOT NULL,
    expires_at       BIGINT,
    UNIQUE (space, name, folder, integration)
);
CREATE INDEX files_by_age ON files (space, seq);
CREATE INDEX files_by_content ON files (content);
CREATE INDEX files_by_next_content ON files (next_content) WHERE next_content IS NOT NULL;
CREATE INDEX files_by_expiry ON files (expires_at) WHERE expires_at IS NOT NULL;
CREATE INDEX files_by_sender ON files (sender);

CREATE TABLE file_tags (
    file  TEXT NOT NULL REFERENCES files (id) ON DELETE CASCADE,
    name  TEXT COLLATE "C" NOT NULL,
    value TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (file, name)
);

-- Blobs that no content refers to: still being written by a process, or waiting to be deleted.
CREATE TABLE loose_blobs (
    blob_key TEXT PRIMARY KEY,
    writer   TEXT NOT NULL
);

-- Processes that are taking a backup. While one lives, no blob is deleted.
CREATE TABLE backups (
    process TEXT PRIMARY KEY
);

CREATE TABLE audit (
    seq     BIGSERIAL PRIMARY KEY,
    at      BIGINT NOT NULL,
    actor   TEXT NOT NULL,
    action  TEXT NOT NULL,
    space   TEXT NOT NULL,
    subject TEXT NOT NULL, -- the id of a file, folder or key
    name    TEXT NOT NULL  -- empty outside the library, where names are private
);
CREATE INDEX audit_by_actor ON audit (actor);

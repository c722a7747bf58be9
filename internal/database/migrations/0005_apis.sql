CREATE TABLE api_keys (
    seq        BIGSERIAL PRIMARY KEY,
    id         TEXT NOT NULL UNIQUE,
    digest     BYTEA NOT NULL UNIQUE, -- SHA-256 of the secret
    name       TEXT NOT NULL,
    role       TEXT NOT NULL,
    bot_id     TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    revoked_at BIGINT
);

-- Bytes that have been announced for a file and have not arrived.
CREATE TABLE uploads (
    file       TEXT PRIMARY KEY REFERENCES files (id) ON DELETE CASCADE,
    id         TEXT NOT NULL,
    size       BIGINT NOT NULL,
    attributes TEXT NOT NULL, -- which the file takes together with the bytes
    failure    TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

-- Names that Botpress clients give to sets of files. A file joins one by its tags.
CREATE TABLE knowledge_bases (
    seq         BIGSERIAL PRIMARY KEY,
    id          TEXT NOT NULL UNIQUE,
    space       TEXT NOT NULL,
    integration TEXT NOT NULL,
    name        TEXT NOT NULL,
    tags        TEXT NOT NULL,
    created_at  BIGINT NOT NULL
);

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

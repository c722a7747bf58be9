-- One reading of a content. It is written bit by bit, unseen, and serves once
-- contents.generation names it. Everything here goes when its content does.
CREATE TABLE generations (
    id                BIGSERIAL PRIMARY KEY,
    content           BIGINT NOT NULL REFERENCES contents ON DELETE CASCADE,
    extractor_version BIGINT NOT NULL,
    analysis_version  BIGINT NOT NULL,
    manual            BOOLEAN NOT NULL,            -- its passages were given, not extracted
    passages          BIGINT NOT NULL DEFAULT 0,
    summary           TEXT NOT NULL DEFAULT '{}',
    description       TEXT NOT NULL DEFAULT '{}',
    describing        BOOLEAN NOT NULL DEFAULT FALSE,
    reindex_queued    BIGINT NOT NULL DEFAULT 0,   -- the sum of the versions that a job will bring it to
    embedding_queued  TEXT NOT NULL DEFAULT '',    -- the model that a job will embed it with
    embedded_with     TEXT NOT NULL DEFAULT ''     -- the model that has embedded all its passages
);
CREATE INDEX generations_by_content ON generations (content);

CREATE TABLE passages (
    generation BIGINT NOT NULL REFERENCES generations ON DELETE CASCADE,
    position   BIGINT NOT NULL,
    digest     BYTEA NOT NULL, -- of what is embedded
    kind       TEXT NOT NULL,
    location   TEXT NOT NULL,
    gap        TEXT NOT NULL,  -- the white space before it
    text       TEXT NOT NULL,
    PRIMARY KEY (generation, position)
);

-- The search terms of the passages from one position on, in the form of rag/internal/index.
CREATE TABLE segments (
    generation BIGINT NOT NULL REFERENCES generations ON DELETE CASCADE,
    position   BIGINT NOT NULL,
    terms      BYTEA NOT NULL,
    PRIMARY KEY (generation, position)
);

-- Embeddings, by what was embedded, so that they outlive a generation and serve as a cache within a space.
CREATE TABLE vectors (
    content BIGINT NOT NULL REFERENCES contents ON DELETE CASCADE,
    model   TEXT NOT NULL,
    digest  BYTEA NOT NULL,
    scale   DOUBLE PRECISION NOT NULL,
    coarse  BYTEA NOT NULL,
    fine    BYTEA NOT NULL,
    PRIMARY KEY (content, model, digest)
);
CREATE INDEX vectors_by_digest ON vectors (digest);

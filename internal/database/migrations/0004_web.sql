-- What the bot has said to the chat page and the browser has not yet collected.
CREATE TABLE web_outbox (
    seq      BIGSERIAL PRIMARY KEY,
    person   TEXT NOT NULL,
    message  TEXT NOT NULL,
    activity TEXT NOT NULL, -- empty when the message is deleted
    sent_at  BIGINT NOT NULL
);
CREATE INDEX web_outbox_by_person ON web_outbox (person, seq);

-- When Teams last reached any process, for the set-up page.
CREATE TABLE contacts (
    app      TEXT NOT NULL,
    accepted BOOLEAN NOT NULL, -- one row for accepted activities, and one for refusals
    at       BIGINT NOT NULL,
    reason   TEXT NOT NULL,
    PRIMARY KEY (app, accepted)
);

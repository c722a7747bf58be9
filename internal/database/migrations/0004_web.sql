-- What the bot has said to the chat page and the browser has not yet collected.
CREATE TABLE web_outbox (
    seq      BIGSERIAL PRIMARY KEY,
    visitor  TEXT NOT NULL,
    message  TEXT NOT NULL,
    activity TEXT NOT NULL, -- empty when the message is deleted
    sent_at  BIGINT NOT NULL
);
CREATE INDEX web_outbox_by_visitor ON web_outbox (visitor, seq);

CREATE TABLE IF NOT EXISTS chunk4j_payload (
    payload_id       VARCHAR(36) NOT NULL,
    destination_hash VARCHAR(64) NOT NULL,
    finished         BOOLEAN     NOT NULL,
    expires_at       BIGINT      NOT NULL,
    PRIMARY KEY (payload_id, destination_hash)
);

CREATE INDEX IF NOT EXISTS chunk4j_payload_expiry ON chunk4j_payload (expires_at);

CREATE TABLE IF NOT EXISTS chunk4j_chunk (
    payload_id       VARCHAR(36) NOT NULL,
    destination_hash VARCHAR(64) NOT NULL,
    chunk_index      INTEGER     NOT NULL,
    envelope         BLOB        NOT NULL,
    PRIMARY KEY (payload_id, destination_hash, chunk_index),
    FOREIGN KEY (payload_id, destination_hash)
        REFERENCES chunk4j_payload (payload_id, destination_hash) ON DELETE CASCADE
);

package io.chunk4j.spring.internal.store.jdbc;

import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.settings.Retention;
import io.chunk4j.spring.internal.store.DestinationHash;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.sql.DataSource;

/**
 * Keeps one row for each payload, with its state and expiry, and one for each chunk, which goes when that row goes.
 *
 * <p>Every statement commits alone, so that the parts of a payload are written in parallel and no lock outlives a
 * statement. Their order makes races safe: {@code put} inserts and then looks for the finished mark, and
 * {@code finish} marks and then deletes, so one of the two always removes the chunk. All times are the server's.
 */
public final class JdbcChunkStore implements ChunkStore {

    private static final String OF_PAYLOAD = " WHERE payload_id = ? AND destination_hash = ?";
    private static final int CLEAN_UP_BATCH = 500;

    private final DataSource dataSource;
    private final Dialect dialect;
    private final Retention retention;
    private final Duration timeout;

    /**
     * Checks the database and, if told to, creates the tables.
     *
     * @throws SetupException if the database is unknown, cannot be reached or lacks the tables
     */
    public JdbcChunkStore(
            DataSource dataSource, SchemaInitialization initialization, Retention retention, Duration timeout) {
        this.dataSource = dataSource;
        this.dialect = Schema.prepare(dataSource, initialization, timeout);
        this.retention = retention;
        this.timeout = timeout;
    }

    @Override
    public boolean isDurable() {
        return true;
    }

    @Override
    public PutResult put(PayloadKey key, Envelope chunk) {
        try (Rows rows = new Rows(key)) {
            if (!rows.renew() && !rows.insertPayload(false, retention.chunks()) && rows.isFinished()) {
                return PutResult.FINISHED;
            }
            boolean stored = rows.insertChunk(chunk);
            if (rows.isFinished()) {
                rows.deleteChunks();
                return PutResult.FINISHED;
            }
            return stored ? PutResult.STORED : PutResult.DUPLICATE;
        }
    }

    @Override
    public Set<Integer> indexes(PayloadKey key) {
        try (Rows rows = new Rows(key)) {
            return rows.indexes();
        }
    }

    @Override
    public Optional<Envelope> get(PayloadKey key, int index) {
        try (Rows rows = new Rows(key)) {
            return rows.chunk(index).map(Envelope::fromBytes);
        }
    }

    @Override
    public void renew(PayloadKey key) {
        try (Rows rows = new Rows(key)) {
            rows.renew();
        }
    }

    @Override
    public void finish(PayloadKey key) {
        try (Rows rows = new Rows(key)) {
            if (!rows.markFinished() && !rows.insertPayload(true, retention.finishedIds())) {
                rows.markFinished();
            }
            rows.deleteChunks();
        }
    }

    @Override
    public boolean isFinished(PayloadKey key) {
        try (Rows rows = new Rows(key)) {
            return rows.isFinished();
        }
    }

    /** Deletes by primary key and tests the expiry again, so that it spares a payload renewed meanwhile and locks no range. */
    @Override
    public void removeExpired() {
        String expired = "expires_at < " + dialect.now;
        List<String> keys;
        do {
            try (Session session = Session.open(dataSource, dialect, timeout)) {
                keys = new ArrayList<>(session.query(
                        "SELECT CONCAT(payload_id, ':', destination_hash) FROM chunk4j_payload WHERE " + expired
                                + " LIMIT " + CLEAN_UP_BATCH,
                        String.class));
                // Instances that clean up together would otherwise queue for the same rows.
                Collections.shuffle(keys);
                for (String key : keys) {
                    session.update("DELETE FROM chunk4j_payload" + OF_PAYLOAD + " AND " + expired, (Object[])
                            key.split(":", 2));
                }
            }
        } while (keys.size() == CLEAN_UP_BATCH);
    }

    /** The statements on one payload's rows. */
    private final class Rows implements AutoCloseable {

        private final String id;
        private final String destination;
        private final Session session;

        Rows(PayloadKey key) {
            id = key.payloadId().toString();
            destination = DestinationHash.of(key);
            session = Session.open(dataSource, dialect, timeout);
        }

        boolean renew() {
            return session.update(
                    "UPDATE chunk4j_payload SET expires_at = " + dialect.now + " + ?" + OF_PAYLOAD
                            + " AND NOT finished",
                    retention.chunks().toMillis(),
                    id,
                    destination);
        }

        boolean insertPayload(boolean finished, Duration lifetime) {
            return session.insertUnlessPresent(
                    "INSERT INTO chunk4j_payload (payload_id, destination_hash, finished, expires_at) VALUES (?, ?, ?, "
                            + dialect.now + " + ?)",
                    id,
                    destination,
                    finished,
                    lifetime.toMillis());
        }

        boolean markFinished() {
            return session.update(
                    "UPDATE chunk4j_payload SET finished = TRUE, expires_at = " + dialect.now + " + ?" + OF_PAYLOAD,
                    retention.finishedIds().toMillis(),
                    id,
                    destination);
        }

        boolean isFinished() {
            return session.query("SELECT finished FROM chunk4j_payload" + OF_PAYLOAD, Boolean.class, id, destination)
                    .contains(true);
        }

        boolean insertChunk(Envelope chunk) {
            return session.insertUnlessPresent(
                    "INSERT INTO chunk4j_chunk (payload_id, destination_hash, chunk_index, envelope) VALUES (?, ?, ?, ?)",
                    id,
                    destination,
                    chunk.index(),
                    chunk.toBytes());
        }

        Set<Integer> indexes() {
            return Set.copyOf(session.query(
                    "SELECT chunk_index FROM chunk4j_chunk" + OF_PAYLOAD, Integer.class, id, destination));
        }

        Optional<byte[]> chunk(int index) {
            return session
                    .queryBytes(
                            "SELECT envelope FROM chunk4j_chunk" + OF_PAYLOAD + " AND chunk_index = ?",
                            id,
                            destination,
                            index)
                    .stream()
                    .findFirst();
        }

        void deleteChunks() {
            session.update("DELETE FROM chunk4j_chunk" + OF_PAYLOAD, id, destination);
        }

        @Override
        public void close() {
            session.close();
        }
    }
}

package io.chunk4j.spring.internal.store.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.internal.settings.Retention;
import io.chunk4j.spring.internal.store.DestinationHash;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.core.RedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;
import org.springframework.data.redis.serializer.RedisSerializer;

/**
 * Keeps a payload's chunks in one hash, and its finished mark in a second key in the same cluster slot. Each operation
 * is one round trip and atomic, and the server expires the keys.
 */
public final class RedisChunkStore implements ChunkStore {

    private static final List<PutResult> PUT_RESULTS =
            List.of(PutResult.STORED, PutResult.DUPLICATE, PutResult.FINISHED);

    // A full server refuses HSETNX even for a field that is there, and a duplicate needs no room.
    private static final RedisScript<Long> PUT = RedisScript.of("""
            if redis.call('EXISTS', KEYS[2]) == 1 then return 2 end
            local duplicate = redis.call('HEXISTS', KEYS[1], ARGV[1])
            if duplicate == 0 then redis.call('HSET', KEYS[1], ARGV[1], ARGV[2]) end
            redis.call('PEXPIRE', KEYS[1], ARGV[3])
            return duplicate
            """, Long.class);

    // A full server lets a script go on once it has written, so deleting first lets finishing make room.
    private static final RedisScript<Long> FINISH = RedisScript.of("""
            redis.call('DEL', KEYS[1])
            redis.call('SET', KEYS[2], '1', 'PX', ARGV[1])
            return 0
            """, Long.class);

    private final RedisTemplate<String, byte[]> redis = new RedisTemplate<>();
    private final Retention retention;

    /** Creates the store, and logs a warning for each setting of the server that could lose chunks. */
    public RedisChunkStore(RedisConnectionFactory connections, Retention retention) {
        this.retention = retention;
        redis.setConnectionFactory(connections);
        redis.setDefaultSerializer(RedisSerializer.byteArray());
        redis.setKeySerializer(RedisSerializer.string());
        redis.setHashKeySerializer(RedisSerializer.string());
        redis.afterPropertiesSet();
        ServerRisks.log(connections);
    }

    @Override
    public boolean isDurable() {
        return true;
    }

    @Override
    public PutResult put(PayloadKey key, Envelope chunk) {
        Long result = redis.execute(PUT, keys(key), digits(chunk.index()), chunk.toBytes(), millis(retention.chunks()));
        return PUT_RESULTS.get(result.intValue());
    }

    @Override
    public Set<Integer> indexes(PayloadKey key) {
        return redis.<String, byte[]>opsForHash().keys(chunksKey(key)).stream()
                .map(Integer::valueOf)
                .collect(Collectors.toUnmodifiableSet());
    }

    @Override
    public Optional<Envelope> get(PayloadKey key, int index) {
        return Optional.ofNullable(redis.<String, byte[]>opsForHash().get(chunksKey(key), Integer.toString(index)))
                .map(Envelope::fromBytes);
    }

    @Override
    public void renew(PayloadKey key) {
        redis.expire(chunksKey(key), retention.chunks());
    }

    @Override
    public void finish(PayloadKey key) {
        redis.execute(FINISH, keys(key), (Object) millis(retention.finishedIds()));
    }

    @Override
    public boolean isFinished(PayloadKey key) {
        return Boolean.TRUE.equals(redis.hasKey(finishedKey(key)));
    }

    @Override
    public void removeExpired() {
        // Every key has a time to live.
    }

    private static List<String> keys(PayloadKey key) {
        return List.of(chunksKey(key), finishedKey(key));
    }

    private static String chunksKey(PayloadKey key) {
        return prefix(key) + "chunks";
    }

    private static String finishedKey(PayloadKey key) {
        return prefix(key) + "finished";
    }

    /** A cluster hashes only what is between the braces. */
    private static String prefix(PayloadKey key) {
        return "chunk4j:{" + key.payloadId() + ":" + DestinationHash.of(key) + "}:";
    }

    private static byte[] millis(Duration time) {
        return digits(Math.max(1, time.toMillis()));
    }

    private static byte[] digits(long number) {
        return Long.toString(number).getBytes(UTF_8);
    }
}

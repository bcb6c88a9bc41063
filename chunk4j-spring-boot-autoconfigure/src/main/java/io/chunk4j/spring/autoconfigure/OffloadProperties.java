package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.bucket.AllowedObjects;
import io.chunk4j.internal.settings.Offload;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The bucket for payloads that stay large.
 *
 * @param bucket S3 bucket for oversized payloads that are still large once compressed. Without one they are chopped.
 * @param prefix What the keys of those objects begin with. Senders and consumers need the same.
 * @param threshold Most that an oversized payload may take in a message, once compressed, before it becomes an object.
 * @param allowedBuckets Further buckets whose objects may be read, and deleted, when a message names them.
 * @param deleteAfter How long an object outlives its SQS message, for the sake of a second copy of that message.
 */
record OffloadProperties(
        @Nullable String bucket,
        @DefaultValue("chunk4j/") String prefix,
        @DefaultValue("512KB") DataSize threshold,
        @DefaultValue List<String> allowedBuckets,
        @DefaultValue("1m") Duration deleteAfter) {

    /**
     * Overrides for one destination.
     *
     * @param bucket Its bucket, or nothing for none.
     */
    record Overrides(
            @Nullable String bucket,
            @Nullable String prefix,
            @Nullable DataSize threshold) {}

    /** Returns null if there is no bucket. {@code owner} is the key under which the overrides are. */
    @Nullable
    Offload with(Overrides own, boolean amazonFormat, String owner) {
        String name = own.bucket() == null ? bucket : own.bucket();
        String keys = validPrefix(own, owner);
        long bytes = Valid.bytes(
                owner + ".offload.threshold",
                Objects.requireNonNullElse(own.threshold(), threshold),
                0,
                Long.MAX_VALUE);
        if (name != null && !name.isEmpty()) {
            return new Offload(validBucket(owner + ".offload.bucket", name), keys, bytes, amazonFormat);
        }
        if (amazonFormat) {
            throw new SetupException(
                    owner + ".format is extended-client, and that destination has no bucket.",
                    "Set chunk4j.offload.bucket.");
        }
        return null;
    }

    /** Every bucket and prefix counts for every destination, since fan-out and dead-lettering move messages between them. */
    AllowedObjects allowed(Collection<Overrides> overrides) {
        Set<String> buckets = new TreeSet<>();
        Set<String> prefixes = new TreeSet<>(Set.of(prefix));
        allowedBuckets.forEach(name -> buckets.add(validBucket("chunk4j.offload.allowed-buckets", name)));
        Optional.ofNullable(bucket).ifPresent(buckets::add);
        for (Overrides own : overrides) {
            Optional.ofNullable(own.bucket()).ifPresent(buckets::add);
            Optional.ofNullable(own.prefix()).ifPresent(prefixes::add);
        }
        buckets.remove("");
        return new AllowedObjects(buckets, prefixes);
    }

    Duration validDeleteAfter() {
        if (deleteAfter.isNegative() || deleteAfter.compareTo(Duration.ofMinutes(30)) > 0) {
            throw Valid.invalid("chunk4j.offload.delete-after", deleteAfter, "a duration between 0s and 30m");
        }
        return deleteAfter;
    }

    private String validPrefix(Overrides own, String owner) {
        String keys = Objects.requireNonNullElse(own.prefix(), prefix);
        if (!Offload.isPrefix(keys)) {
            throw Valid.invalid(owner + ".offload.prefix", Texts.quote(keys), Offload.PREFIX_RULE);
        }
        return keys;
    }

    private static String validBucket(String property, String name) {
        if (!Offload.isBucket(name)) {
            throw Valid.invalid(property, Texts.quote(name), "a bucket's name, with no s3:// and no path");
        }
        return name;
    }
}

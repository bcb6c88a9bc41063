package io.chunk4j.sqs;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.Checks;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.bucket.AllowedObjects;
import io.chunk4j.internal.bucket.ObjectStore;
import io.chunk4j.internal.runtime.Optionals;
import io.chunk4j.internal.settings.Offload;
import io.chunk4j.s3.internal.S3ObjectStore;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * A bucket for a {@link ChunkedSqs}. It needs {@code software.amazon.awssdk:s3}, and never closes the client. Immutable; a value
 * that is not allowed is an {@link IllegalArgumentException}.
 */
public final class SqsOffload {
    private final ObjectStore objects;
    private final Offload settings;
    private final Set<String> otherBuckets;

    private SqsOffload(ObjectStore objects, Offload settings, Set<String> otherBuckets) {
        this.objects = objects;
        this.settings = settings;
        this.otherBuckets = otherBuckets;
    }

    /** Returns one with the prefix {@code chunk4j/} and a threshold of 512 KiB. */
    public static SqsOffload to(S3Client client, String bucket) {
        return to(S3ObjectStore.of(requireNonNull(client, "client")), bucket);
    }

    /** Returns one with the prefix {@code chunk4j/} and a threshold of 512 KiB. */
    public static SqsOffload to(S3AsyncClient client, String bucket) {
        return to(S3ObjectStore.of(requireNonNull(client, "client")), bucket);
    }

    private static SqsOffload to(ObjectStore objects, String bucket) {
        return new SqsOffload(
                objects,
                new Offload(named(bucket), Offload.DEFAULT_PREFIX, Offload.DEFAULT_THRESHOLD, false),
                Set.of());
    }

    /** Returns one like this whose keys begin with the prefix. Senders and receivers need the same. */
    public SqsOffload withPrefix(String prefix) {
        if (!Offload.isPrefix(prefix)) {
            throw new IllegalArgumentException(
                    "prefix must be " + Offload.PREFIX_RULE + ", but is " + Texts.quote(prefix));
        }
        return with(prefix, settings.threshold(), settings.amazonFormat());
    }

    /** Returns one like this that makes an object of an oversized payload that, compressed, takes more than so many bytes. */
    public SqsOffload withThreshold(long bytes) {
        return with(settings.prefix(), Checks.positive("threshold", bytes), settings.amazonFormat());
    }

    /** Returns one like this that writes every oversized payload as Amazon's extended clients do. Either format is always read. */
    public SqsOffload withExtendedClientFormat() {
        return with(settings.prefix(), settings.threshold(), true);
    }

    /** Returns one like this that may also read, and delete, what messages name in these buckets. */
    public SqsOffload withAllowedBuckets(String... buckets) {
        return new SqsOffload(
                objects, settings, Stream.of(buckets).map(SqsOffload::named).collect(Collectors.toUnmodifiableSet()));
    }

    private SqsOffload with(String prefix, long threshold, boolean amazonFormat) {
        return new SqsOffload(objects, new Offload(settings.bucket(), prefix, threshold, amazonFormat), otherBuckets);
    }

    private static String named(String bucket) {
        if (!Offload.isBucket(bucket)) {
            throw new IllegalArgumentException("bucket must be a bucket's name, but is " + Texts.quote(bucket));
        }
        return bucket;
    }

    Offload settings() {
        return settings;
    }

    Optionals optionals() {
        Set<String> buckets = new HashSet<>(otherBuckets);
        buckets.add(settings.bucket());
        return new Optionals(
                new AllowedObjects(buckets, Set.of(settings.prefix())),
                () -> objects,
                Offload.DEFAULT_DELETE_AFTER,
                Optionals.NONE.keys(),
                false);
    }
}

package io.chunk4j.internal.bucket;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.format.ObjectRef;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;

/**
 * The objects that may be read and deleted. Anybody who can send a message can name one.
 *
 * @param prefixes where objects of chunk4j's own format may be, in any of the buckets
 */
public record AllowedObjects(Set<String> buckets, Set<String> prefixes) {
    public static final AllowedObjects NONE = new AllowedObjects(Set.of(), Set.of());

    /** Throws {@link CorruptChunkException} unless the object is allowed. Amazon's clients choose their own keys. */
    public void require(ObjectRef object, UUID payloadId, boolean amazons) {
        if (!buckets.contains(object.bucket())) {
            throw new CorruptChunkException(
                    "Payload " + payloadId + " is in " + object + ", and this application may not read that bucket."
                            + " Name it in chunk4j.offload.bucket or chunk4j.offload.allowed-buckets.");
        }
        if (!amazons
                && !(object.key().endsWith(payloadId.toString())
                        && prefixes.stream().anyMatch(object.key()::startsWith))) {
            throw new CorruptChunkException("Payload " + payloadId + " names " + object
                    + ", which is not its id under chunk4j.offload.prefix " + new TreeSet<>(prefixes));
        }
    }
}

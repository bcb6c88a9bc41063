package io.chunk4j.internal.bucket;

import io.chunk4j.internal.Defaults;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.settings.Offload;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Warns, once for each bucket, if its objects would stay for ever or go too soon. S3 says so in its reply to an upload. */
final class LifecycleCheck {
    /** As long as SQS can keep a message in a dead-letter queue and then, once redriven, in its own. */
    private static final long DAYS = Defaults.RETENTION.toDays();

    private final Set<String> warned = ConcurrentHashMap.newKeySet();

    /** The retention is how long the destination keeps a message, or zero if that is not known. */
    void check(Offload offload, Optional<Instant> expiry, Instant now, Duration retention) {
        if (expiry.filter(time -> !time.isBefore(now.plus(retention))).isEmpty() && warned.add(offload.bucket())) {
            String problem = expiry.map(time -> "removes objects after "
                            + Duration.between(now, time).toHours() + " hours, and the queue keeps their messages for "
                            + retention.toHours() + ", so a payload that waits that long is lost")
                    .orElse("has no lifecycle rule for them, so objects that no consumer deletes stay for ever");
            System.getLogger("io.chunk4j.lifecycle")
                    .log(
                            Level.WARNING,
                            "chunk4j puts payloads in the bucket " + Texts.quote(offload.bucket()) + ", which "
                                    + problem
                                    + ". Give it this rule, in place of any shorter one and beside its others: {\"ID\":\"chunk4j\",\"Status\":\"Enabled\",\"Filter\":{\"Prefix\":\""
                                    + offload.prefix() + "\"},\"Expiration\":{\"Days\":" + DAYS
                                    + "},\"AbortIncompleteMultipartUpload\":{\"DaysAfterInitiation\":1}}");
        }
    }
}

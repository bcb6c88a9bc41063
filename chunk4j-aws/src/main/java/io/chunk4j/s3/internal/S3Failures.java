package io.chunk4j.s3.internal;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.aws.internal.Backoff;
import io.chunk4j.internal.bucket.BucketDownException;
import io.chunk4j.internal.format.ObjectRef;
import java.io.UncheckedIOException;
import java.util.Set;
import java.util.function.Supplier;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.AbortedException;
import software.amazon.awssdk.core.exception.SdkClientException;

/** Tells an outage from a refusal, and says what to do about the latter. */
final class S3Failures {
    /** Refusals with a status of 400 or 403 that say nothing of the object. */
    private static final Set<String> PASSING =
            Set.of("RequestTimeout", "ExpiredToken", "TokenRefreshRequired", "RequestTimeTooSkewed");

    private S3Failures() {}

    /** Runs a request, and translates its failure. The permission is the one that it needs. */
    static <T> T call(String verb, ObjectRef object, String permission, Supplier<T> request) {
        String failed = "Could not " + verb + " the " + object + ": ";
        try {
            return request.get();
        } catch (AwsServiceException e) {
            int status = e.statusCode();
            if (status >= 500
                    || status < 300
                    || status == 408
                    || Backoff.isThrottling(e)
                    || PASSING.contains(code(e))) {
                throw new BucketDownException(failed + e.getMessage(), e);
            }
            boolean reading = verb.equals("read");
            String advice = status != 403
                    ? ""
                    : " Allow " + permission + "."
                            + (reading ? " Without s3:ListBucket, a missing object is refused in the same way." : "");
            String message = failed + (code(e).equals("NoSuchKey") ? "it is missing. " : "") + e.getMessage() + advice;
            throw reading ? new CorruptChunkException(message, e) : new ChunkException(message, e);
        } catch (AbortedException e) {
            throw new ChunkException(failed + "the thread was interrupted", e);
        } catch (SdkClientException | UncheckedIOException e) {
            throw new BucketDownException(failed + e.getMessage(), e);
        }
    }

    static String code(AwsServiceException refusal) {
        return refusal.awsErrorDetails() == null
                ? ""
                : String.valueOf(refusal.awsErrorDetails().errorCode());
    }
}

package io.chunk4j.sqs.internal.client;

import io.chunk4j.aws.internal.Futures;
import java.util.Objects;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.services.sqs.model.BatchResultErrorEntry;

/** Tells SQS's refusals apart. Throttling and a denial are both HTTP 403, and differ only in their code. */
public final class Refusals {

    private Refusals() {}

    public static boolean isThrottling(BatchResultErrorEntry entry) {
        return String.valueOf(entry.code()).contains("Throttl");
    }

    /** Tells whether the caller lacks a permission, so that trying again soon is pointless. */
    public static boolean isDenial(Throwable failure) {
        return Futures.cause(failure) instanceof AwsServiceException refusal
                && (code(refusal).contains("AccessDenied") || code(refusal).equals("AuthorizationError"));
    }

    /** Tells whether the queue has as many messages in flight as it may. Only standard queues say so. */
    public static boolean isInFlightLimit(Throwable failure) {
        return Futures.cause(failure) instanceof AwsServiceException refusal
                && code(refusal).equals("OverLimit");
    }

    /** Tells whether the HTTP request was too long, which a message within SQS's limit can be once it is escaped. */
    public static boolean isRequestTooLong(Throwable failure) {
        return Futures.cause(failure) instanceof AwsServiceException refusal && refusal.statusCode() == 413;
    }

    /** Returns the error's code, or an empty string. */
    public static String code(AwsServiceException refusal) {
        return refusal.awsErrorDetails() == null
                ? ""
                : Objects.toString(refusal.awsErrorDetails().errorCode(), "");
    }
}

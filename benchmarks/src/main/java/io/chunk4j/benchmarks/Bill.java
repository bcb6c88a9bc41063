package io.chunk4j.benchmarks;

import java.util.Locale;
import java.util.concurrent.atomic.LongAdder;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.core.interceptor.SdkExecutionAttribute;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;

/** Adds up what AWS would charge for the requests that carry payloads. Empty polls, storage and transfer are left out. */
final class Bill implements ExecutionInterceptor {
    private static final int BILLING_UNIT = 64 << 10;
    /** Cents for a million requests. */
    private static final int SQS = 40;

    private static final int S3_READ = 40;
    private static final int S3_WRITE = 500;

    private final LongAdder cents = new LongAdder();

    @Override
    public void afterExecution(Context.AfterExecution context, ExecutionAttributes attributes) {
        String operation = attributes.getAttribute(SdkExecutionAttribute.OPERATION_NAME);
        if (context.request() instanceof SendMessageRequest send) {
            // It is billed by the same pieces when it is received.
            cents.add(2L * SQS * ((send.messageBody().length() + BILLING_UNIT - 1) / BILLING_UNIT));
        }
        cents.add(
                switch (operation) {
                    case "DeleteMessage", "DeleteMessageBatch" -> SQS;
                    case "GetObject" -> S3_READ;
                    case "PutObject", "CreateMultipartUpload", "UploadPart", "CompleteMultipartUpload" -> S3_WRITE;
                    default -> 0;
                });
    }

    /** Returns the dollars for a million times the requests since the last call. */
    String take() {
        return String.format(Locale.ROOT, "$%.2f", cents.sumThenReset() / 100.0);
    }
}

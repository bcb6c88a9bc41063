package io.chunk4j.spring.rig;

import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.core.SdkRequest;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.UploadPartRequest;

/** Sits between a client and the S3 server: refuses what AWS refuses, records what passes, and injects faults. Thread-safe. */
public final class StrictS3 implements ExecutionInterceptor {
    private static final int MIN_PART = 5 << 20;

    private final Queue<SdkRequest> requests = new ConcurrentLinkedQueue<>();
    private final Map<String, Long> partSizes = new ConcurrentHashMap<>();
    private volatile boolean recording = true;
    private volatile Predicate<SdkRequest> failing = request -> false;

    /** Answers every attempt at the matching requests with 503. */
    public void fail(Predicate<SdkRequest> attempts) {
        failing = attempts;
    }

    /** For long runs, whose requests would fill the heap. */
    public StrictS3 withoutRecording() {
        recording = false;
        return this;
    }

    public <R> List<R> requests(Class<R> type) {
        return requests.stream().filter(type::isInstance).map(type::cast).toList();
    }

    @Override
    public void beforeExecution(Context.BeforeExecution context, ExecutionAttributes attributes) {
        if (recording) {
            requests.add(context.request());
        }
        if (context.request() instanceof CompleteMultipartUploadRequest complete) {
            List<CompletedPart> parts = complete.multipartUpload().parts();
            if (parts.stream()
                    .limit(parts.size() - 1L)
                    .anyMatch(part -> partSizes.get(complete.uploadId() + part.partNumber()) < MIN_PART)) {
                throw error(400, "EntityTooSmall");
            }
        }
    }

    @Override
    public void afterMarshalling(Context.AfterMarshalling context, ExecutionAttributes attributes) {
        if (context.request() instanceof UploadPartRequest part) {
            partSizes.put(
                    part.uploadId() + part.partNumber(),
                    context.asyncRequestBody()
                            .flatMap(body -> body.contentLength())
                            .or(() -> context.requestBody().flatMap(body -> body.optionalContentLength()))
                            .orElseThrow());
        }
    }

    @Override
    public void beforeTransmission(Context.BeforeTransmission context, ExecutionAttributes attributes) {
        if (failing.test(context.request())) {

            throw error(503, "ServiceUnavailable");
        }
    }

    private static RuntimeException error(int status, String code) {
        return S3Exception.builder()
                .statusCode(status)
                .awsErrorDetails(AwsErrorDetails.builder()
                        .serviceName("S3")
                        .errorCode(code)
                        .errorMessage(code)
                        .build())
                .build();
    }
}

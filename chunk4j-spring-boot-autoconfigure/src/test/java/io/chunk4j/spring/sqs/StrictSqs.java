package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.sqs.SqsRules.MAX_SIZE;
import static io.chunk4j.spring.sqs.SqsRules.require;

import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.core.SdkPojo;
import software.amazon.awssdk.core.SdkRequest;
import software.amazon.awssdk.core.SdkResponse;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttribute;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.services.sqs.model.BatchResultErrorEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchResponse;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchResponse;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchResultEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageRequest;
import software.amazon.awssdk.services.sqs.model.DeleteQueueRequest;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesRequest;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesResponse;
import software.amazon.awssdk.services.sqs.model.OverLimitException;
import software.amazon.awssdk.services.sqs.model.PurgeQueueRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;
import software.amazon.awssdk.services.sqs.model.RequestThrottledException;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SetQueueAttributesRequest;
import software.amazon.awssdk.services.sqs.model.SqsException;

/**
 * Sits between a client and the emulator: refuses what AWS refuses, records what passes, and injects faults.
 *
 * <p>Any thread may call it. What it knows of messages in flight is in {@link QueueState}, which all layers of a JVM
 * share, as they would share AWS.
 */
public final class StrictSqs implements ExecutionInterceptor {

    /** The only cap on an HTTP request that AWS is known to have had. */
    public static final int KNOWN_REQUEST_CAP = 1_662_976;

    private static final ExecutionAttribute<Verdict> VERDICT = new ExecutionAttribute<>("StrictSqs.verdict");

    private final Map<String, Integer> limits = new ConcurrentHashMap<>();
    private final Queue<SdkRequest> requests = new ConcurrentLinkedQueue<>();
    private final Queue<String> refusals = new ConcurrentLinkedQueue<>();
    private final AtomicInteger throttled = new AtomicInteger();
    private volatile UnaryOperator<SdkRequest> fault = UnaryOperator.identity();
    private volatile BiFunction<SdkRequest, SdkResponse, SdkResponse> responseFault = (request, response) -> response;
    private volatile Predicate<SendMessageBatchRequestEntry> failingEntries = entry -> false;
    private volatile Predicate<SdkRequest> throttledRequests = request -> false;
    private volatile Predicate<SdkPojo> throttledEntries = entry -> false;
    private volatile Predicate<SdkRequest> deniedRequests = request -> false;
    private volatile boolean throttlesQuickChanges;
    private volatile long requestCap = KNOWN_REQUEST_CAP;
    private volatile Clock clock = Clock.systemUTC();
    private volatile boolean recording = true;

    /** What was decided about one call, before the emulator saw it. */
    private static final class Verdict {
        final List<BatchResultErrorEntry> failed = new ArrayList<>();
        final List<String> ignored = new ArrayList<>();
        SdkRequest asked;
        boolean nothingToDo;
    }

    /** Gives real long polls that find nothing. */
    private static final class Silence {
        static final TestQueue QUEUE = TestQueue.create(true);
    }

    public static SqsException error(int status, String code, String message) {
        return error(SqsException.builder(), status, code, message);
    }

    private static SqsException error(SqsException.Builder type, int status, String code, String message) {
        return (SqsException) type.statusCode(status)
                .awsErrorDetails(AwsErrorDetails.builder()
                        .serviceName("Sqs")
                        .errorCode(code)
                        .errorMessage(message)
                        .build())
                .build();
    }

    /** Returns AWS's answer to too many requests, which has the status of a denial. */
    public static SqsException throttling() {
        return error(RequestThrottledException.builder(), 403, "RequestThrottled", "Request is throttled.");
    }

    /** Gives a queue a size limit, which ElasticMQ would ignore. */
    public void limit(String queueUrl, int bytes) {
        limits.put(queueUrl, bytes);
    }

    /** At the limit, a receive fails with OverLimit on a standard queue, and finds nothing on a FIFO queue. */
    public void limitInFlight(String queueUrl, int messages) {
        QueueState.of(queueUrl).limitInFlight(messages);
    }

    /** Answers 413 to an HTTP request whose body is longer. */
    public void capRequests(long bytes) {
        requestCap = bytes;
    }

    /** Throttles each HTTP attempt that matches. The SDK retries a few times, and the predicate is asked each time. */
    public void throttle(Predicate<SdkRequest> attempts) {
        throttledRequests = attempts;
    }

    /** Fails the matching entries of send, delete and visibility batches as throttled, within an HTTP 200. */
    public void throttleEntries(Predicate<SdkPojo> entries) {
        throttledEntries = entries;
    }

    /** Throttles a FIFO message's second visibility change within 250 ms, as users report of AWS. */
    public void throttleQuickVisibilityChanges() {
        throttlesQuickChanges = true;
    }

    /** Answers the matching requests with 403 AccessDenied. */
    public void deny(Predicate<SdkRequest> requests) {
        deniedRequests = requests;
    }

    /** Has every request pass through a function, which may change it, wait or throw. The SDK retries no such error. */
    public void intercept(UnaryOperator<SdkRequest> fault) {
        this.fault = fault;
    }

    /** Has every response pass through a function, which may change it or throw. */
    public void interceptResponses(BiFunction<SdkRequest, SdkResponse, SdkResponse> fault) {
        responseFault = fault;
    }

    public void failEntries(Predicate<SendMessageBatchRequestEntry> entries) {
        failingEntries = entries;
    }

    /** Sets the clock by which receipt handles expire, and visibility ends twelve hours after a receive. */
    public void useClock(Clock clock) {
        this.clock = clock;
    }

    /** For long runs, whose requests would fill the heap. */
    public StrictSqs withoutRecording() {
        recording = false;
        return this;
    }

    /** Returns the calls that broke no rule, once each however often the SDK tried them. */
    public <R> List<R> requests(Class<R> type) {
        return requests.stream().filter(type::isInstance).map(type::cast).toList();
    }

    /** Returns the messages of the errors that AWS would have answered a whole request with, apart from throttling. */
    public List<String> refusals() {
        return List.copyOf(refusals);
    }

    /** Returns how many attempts and entries were throttled. */
    public int throttled() {
        return throttled.get();
    }

    @Override
    public SdkRequest modifyRequest(Context.ModifyRequest context, ExecutionAttributes attributes) {
        Verdict verdict = new Verdict();
        attributes.putAttribute(VERDICT, verdict);
        verdict.asked = fault.apply(context.request());
        SdkRequest request;
        try {
            if (deniedRequests.test(verdict.asked)) {
                throw error(403, "AccessDenied", "Access to the resource is denied.");
            }
            request = queueUrl(verdict.asked) == null ? verdict.asked : check(verdict.asked, verdict);
        } catch (SqsException e) {
            refusals.add(e.getMessage());
            throw e;
        }
        if (recording) {
            requests.add(request instanceof SendMessageBatchRequest ? request : verdict.asked);
        }
        return request;
    }

    /** An interceptor cannot answer a call, so one that must have no effect is turned into one that has none. */
    @Override
    public SdkHttpRequest modifyHttpRequest(Context.ModifyHttpRequest context, ExecutionAttributes attributes) {
        return attributes.getAttribute(VERDICT).nothingToDo
                ? context.httpRequest().copy(http -> http.putHeader("X-Amz-Target", "AmazonSQS.ListQueueTags"))
                : context.httpRequest();
    }

    @Override
    public void beforeTransmission(Context.BeforeTransmission context, ExecutionAttributes attributes) {
        SdkRequest request = attributes.getAttribute(VERDICT).asked;
        long length = Long.parseLong(
                context.httpRequest().firstMatchingHeader("Content-Length").orElse("0"));
        if (length > requestCap) {
            SqsException tooLong = error(413, null, "HTTP content length exceeded " + requestCap + " bytes.");
            refusals.add(tooLong.getMessage());
            throw tooLong;
        }
        String url = queueUrl(request);
        if (throttledRequests.test(request)
                || (url != null && QueueState.of(url).exceedsRate(request.getClass()))) {
            throttled.incrementAndGet();
            throw throttling();
        }
    }

    private SdkRequest check(SdkRequest request, Verdict verdict) {
        String url = queueUrl(request);
        QueueState queue = QueueState.of(url);
        Instant now = clock.instant();
        if (request instanceof SendMessageRequest send) {
            SqsRules.checkMessage(limits.getOrDefault(url, MAX_SIZE), send.messageBody(), send.messageAttributes());
            SqsRules.checkIds(url, send.messageGroupId(), send.messageDeduplicationId(), send.delaySeconds());
        } else if (request instanceof SendMessageBatchRequest batch) {
            return checkSends(batch, verdict);
        } else if (request instanceof ReceiveMessageRequest receive) {
            return checkReceive(receive, queue, now);
        } else if (request instanceof DeleteMessageRequest delete) {
            verdict.nothingToDo = !queue.checkDelete(delete.receiptHandle(), now);
        } else if (request instanceof DeleteMessageBatchRequest batch) {
            return batch.toBuilder()
                    .entries(sift(
                            batch.entries(),
                            DeleteMessageBatchRequestEntry::id,
                            verdict,
                            entry -> queue.checkDelete(entry.receiptHandle(), now)))
                    .build();
        } else if (request instanceof ChangeMessageVisibilityRequest change) {
            checkChange(queue, change.receiptHandle(), change.visibilityTimeout(), now);
        } else if (request instanceof ChangeMessageVisibilityBatchRequest batch) {
            return batch.toBuilder()
                    .entries(sift(batch.entries(), ChangeMessageVisibilityBatchRequestEntry::id, verdict, entry -> {
                        checkChange(queue, entry.receiptHandle(), entry.visibilityTimeout(), now);
                        return true;
                    }))
                    .build();
        }
        return request;
    }

    private SdkRequest checkSends(SendMessageBatchRequest batch, Verdict verdict) {
        String url = batch.queueUrl();
        SqsRules.checkCount(batch.entries());
        long total = batch.entries().stream()
                .mapToLong(entry -> SqsRules.size(entry.messageBody(), entry.messageAttributes()))
                .sum();
        require(
                total <= MAX_SIZE,
                "AWS.SimpleQueueService.BatchRequestTooLong",
                "Batch requests cannot be longer than " + MAX_SIZE + " bytes. You have sent " + total + " bytes.");
        return batch.toBuilder()
                .entries(sift(batch.entries(), SendMessageBatchRequestEntry::id, verdict, entry -> {
                    SqsRules.checkMessage(
                            limits.getOrDefault(url, MAX_SIZE), entry.messageBody(), entry.messageAttributes());
                    SqsRules.checkIds(
                            url, entry.messageGroupId(), entry.messageDeduplicationId(), entry.delaySeconds());
                    require(!failingEntries.test(entry), "InternalError", "Injected failure");
                    return true;
                }))
                .build();
    }

    private static SdkRequest checkReceive(ReceiveMessageRequest receive, QueueState queue, Instant now) {
        SqsRules.checkReceive(receive);
        int room = queue.room(now);
        if (room >= Objects.requireNonNullElse(receive.maxNumberOfMessages(), 1)) {
            return receive;
        }
        if (room > 0) {
            return receive.copy(fewer -> fewer.maxNumberOfMessages(room));
        }
        if (!queue.isFifo()) {
            throw error(OverLimitException.builder(), 403, "OverLimit", "Too many messages are in flight.");
        }
        int wait = Math.min(1, Objects.requireNonNullElse(receive.waitTimeSeconds(), 0));
        return receive.copy(silent -> silent.queueUrl(Silence.QUEUE.url()).waitTimeSeconds(wait));
    }

    private void checkChange(QueueState queue, String handle, Integer timeout, Instant now) {
        if (throttlesQuickChanges && queue.isFifo() && queue.wasJustChanged(handle, now)) {
            throttled.incrementAndGet();
            throw throttling();
        }
        queue.checkChange(handle, timeout, now);
    }

    /** Returns the entries for the emulator. The check throws for one that fails, and is false for one without effect. */
    private <E extends SdkPojo> List<E> sift(
            List<E> entries, Function<E, String> id, Verdict verdict, Predicate<E> check) {
        SqsRules.checkCount(entries);
        require(
                entries.stream().map(id).distinct().count() == entries.size(),
                "AWS.SimpleQueueService.BatchEntryIdsNotDistinct",
                "Two entries have the same id.");
        List<E> accepted = new ArrayList<>();
        for (E entry : entries) {
            try {
                if (throttledEntries.test(entry)) {
                    throttled.incrementAndGet();
                    throw throttling();
                }
                if (check.test(entry)) {
                    accepted.add(entry);
                } else {
                    verdict.ignored.add(id.apply(entry));
                }
            } catch (SqsException e) {
                verdict.failed.add(BatchResultErrorEntry.builder()
                        .id(id.apply(entry))
                        .code(e.awsErrorDetails().errorCode())
                        .message(e.awsErrorDetails().errorMessage())
                        .senderFault(true)
                        .build());
            }
        }
        verdict.nothingToDo = accepted.isEmpty();
        return accepted;
    }

    @Override
    public SdkResponse modifyResponse(Context.ModifyResponse context, ExecutionAttributes attributes) {
        Verdict verdict = attributes.getAttribute(VERDICT);
        String url = queueUrl(context.request());
        if (url != null) {
            note(QueueState.of(url), context.request(), context.response());
        }
        return responseFault.apply(verdict.asked, complete(context.response(), verdict));
    }

    private void note(QueueState queue, SdkRequest request, SdkResponse response) {
        Instant now = clock.instant();
        if (request instanceof ReceiveMessageRequest receive && response instanceof ReceiveMessageResponse found) {
            found.messages().forEach(message -> queue.received(message, receive.visibilityTimeout(), now));
        } else if (request instanceof DeleteMessageRequest delete) {
            queue.deleted(delete.receiptHandle());
        } else if (request instanceof DeleteMessageBatchRequest batch) {
            batch.entries().forEach(entry -> queue.deleted(entry.receiptHandle()));
        } else if (request instanceof ChangeMessageVisibilityRequest change) {
            queue.changed(change.receiptHandle(), change.visibilityTimeout(), now);
        } else if (request instanceof ChangeMessageVisibilityBatchRequest batch) {
            batch.entries().forEach(entry -> queue.changed(entry.receiptHandle(), entry.visibilityTimeout(), now));
        } else if (request instanceof SetQueueAttributesRequest set) {
            queue.learn(set.attributesAsStrings());
        } else if (response instanceof GetQueueAttributesResponse found) {
            queue.learn(found.attributesAsStrings());
        } else if (request instanceof PurgeQueueRequest || request instanceof DeleteQueueRequest) {
            queue.emptied();
        }
    }

    /** Adds what the emulator was not asked, or does not know. */
    private SdkResponse complete(SdkResponse response, Verdict verdict) {
        if (response instanceof SendMessageBatchResponse batch) {
            return batch.copy(all -> all.failed(both(batch.failed(), verdict.failed)));
        }
        if (response instanceof ChangeMessageVisibilityBatchResponse batch) {
            return batch.copy(all -> all.failed(both(batch.failed(), verdict.failed)));
        }
        if (response instanceof DeleteMessageBatchResponse batch) {
            List<DeleteMessageBatchResultEntry> ignored = verdict.ignored.stream()
                    .map(id -> DeleteMessageBatchResultEntry.builder().id(id).build())
                    .toList();
            return batch.copy(all ->
                    all.successful(both(batch.successful(), ignored)).failed(both(batch.failed(), verdict.failed)));
        }
        if (verdict.asked instanceof GetQueueAttributesRequest asked
                && asked.attributeNamesAsStrings().contains("All")
                && response instanceof GetQueueAttributesResponse queue) {
            Map<String, String> values = new HashMap<>(queue.attributesAsStrings());
            values.putIfAbsent(
                    "MaximumMessageSize",
                    limits.getOrDefault(asked.queueUrl(), MAX_SIZE).toString());
            return queue.toBuilder().attributesWithStrings(values).build();
        }
        return response;
    }

    private static <T> List<T> both(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    private static String queueUrl(SdkRequest request) {
        return request.getValueForField("QueueUrl", String.class).orElse(null);
    }
}

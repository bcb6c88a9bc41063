package io.chunk4j.sqs.internal.receive;

import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.format.AttributeFilter;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/**
 * One call of {@code receiveMessage}, which lasts for as many polls as it takes to have a whole message. What can change
 * is guarded by the queue's lock until the call is dismissed, and then belongs to the thread that answers it.
 */
final class ReceiveCall {

    private static final int MAX_WAIT_SECONDS = 20;

    /** How long past its wait time a call goes on while chunks keep arriving, or a head that it has taken is parked. */
    private static final Duration OVERTIME = Duration.ofSeconds(10);

    final CompletableFuture<ReceiveMessageResponse> reply = new CompletableFuture<>();
    final Connection connection;
    final ReceiveMessageRequest request;
    final int max;
    final boolean takesStreams;
    private final AttributeFilter filter;
    private final Instant deadline;

    /** Its poll in flight. */
    @Nullable
    Poll poll;

    /** Whether its thread is inside the sync client, and so cannot take messages that another poll brought. */
    boolean blocked;

    private boolean polled;
    private boolean cutShort;
    private boolean chunksFlow;
    private boolean tookHead;
    private @Nullable ReceiveMessageResponse lastResponse;

    ReceiveCall(Connection connection, ReceiveMessageRequest request, Instant now) {
        this.connection = connection;
        this.request = request;
        this.max = Objects.requireNonNullElse(request.maxNumberOfMessages(), 1);
        this.takesStreams = request.messageAttributeNames().contains(Receivers.AS_STREAM);
        this.filter = new AttributeFilter(request);
        this.deadline = now.plusSeconds(Objects.requireNonNullElse(request.waitTimeSeconds(), 0));
    }

    /** Tells whether a request is within SQS's ranges. SQS may never see it, if a message is waiting here. */
    static boolean isValid(ReceiveMessageRequest request) {
        int max = Objects.requireNonNullElse(request.maxNumberOfMessages(), 1);
        int wait = Objects.requireNonNullElse(request.waitTimeSeconds(), 0);
        int timeout = Objects.requireNonNullElse(request.visibilityTimeout(), 0);
        return request.queueUrl() != null
                && max >= 1
                && max <= MessageSize.MAX_BATCH_ENTRIES
                && wait >= 0
                && wait <= MAX_WAIT_SECONDS
                && timeout >= 0
                && timeout <= Duration.ofHours(12).toSeconds();
    }

    /**
     * Returns the request for the call's next poll.
     *
     * @param brief whether the call may well be answered before the poll ends; what that poll then brings would wait
     *     here for a next call, which may never come
     * @param covered whether an earlier call's long poll is still open, so that this one must not add another
     */
    ReceiveMessageRequest.Builder nextPoll(int messages, boolean brief, boolean covered, Instant now) {
        ReceiveMessageRequest.Builder next = polled ? furtherPoll(request, messages) : filter.askForAll(request);
        if (messages != max) {
            next.maxNumberOfMessages(messages);
        }
        int secondsLeft = (int) Math.max(
                0, Math.min(MAX_WAIT_SECONDS, (Duration.between(now, deadline).toMillis() + 999) / 1000));
        if (polled) {
            next.waitTimeSeconds(brief ? 1 : Math.max(1, secondsLeft));
        } else if (request.waitTimeSeconds() != null) {
            next.waitTimeSeconds(brief ? Math.min(1, secondsLeft) : secondsLeft);
        } else if (covered) {
            // The queue's own wait time would apply.
            next.waitTimeSeconds(1);
        }
        polled = true;
        cutShort = brief;
        return next;
    }

    /** Returns a one-second poll. It has an attempt id of its own, or a FIFO queue would repeat its last answer. */
    static ReceiveMessageRequest.Builder furtherPoll(ReceiveMessageRequest request, int messages) {
        return new AttributeFilter(request)
                .askForAll(request)
                .maxNumberOfMessages(messages)
                .waitTimeSeconds(1)
                .receiveRequestAttemptId(
                        request.receiveRequestAttemptId() == null
                                ? null
                                : UUID.randomUUID().toString());
    }

    void pollEnded(ReceiveMessageResponse response, boolean broughtHead) {
        poll = null;
        blocked = false;
        chunksFlow = !response.messages().isEmpty();
        tookHead |= broughtHead;
        lastResponse = response.hasMessages()
                ? response.toBuilder().messages((Collection<Message>) null).build()
                : response;
    }

    /** Notes a poll that SQS refused for now, and that is to be repeated while the call has time. */
    void pollRefused() {
        poll = null;
        blocked = false;
        chunksFlow = false;
        cutShort = true;
    }

    boolean hasTimeLeft(Instant now) {
        return now.isBefore(deadline);
    }

    /** Tells whether the poll in flight was cut short of the call's wait time. */
    boolean hasTimeLeftAfterBriefPoll(Instant now) {
        return cutShort && hasTimeLeft(now);
    }

    /** Tells whether the call must now return empty. */
    boolean isOver(boolean paused, boolean headIsParked, Instant now) {
        if (poll != null || !(polled || paused)) {
            return false;
        }
        boolean expectsMore = chunksFlow || (tookHead && headIsParked);
        boolean queueIsEmpty = polled && !cutShort && !expectsMore;
        return queueIsEmpty || !now.isBefore(expectsMore && !paused ? deadline.plus(OVERTIME) : deadline);
    }

    /** Answers the call, and returns false if it has been cancelled. */
    boolean answer(List<Message> messages) {
        ReceiveMessageResponse.Builder response =
                lastResponse == null ? ReceiveMessageResponse.builder() : lastResponse.toBuilder();
        return reply.complete(response.messages(messages.isEmpty() ? null : filter.apply(messages))
                .build());
    }

    boolean answer(ReceiveMessageResponse response) {
        List<Message> messages = filter.apply(response.messages());
        return reply.complete(
                messages.equals(response.messages())
                        ? response
                        : response.toBuilder().messages(messages).build());
    }
}

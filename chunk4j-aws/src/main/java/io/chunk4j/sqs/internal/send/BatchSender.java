package io.chunk4j.sqs.internal.send;

import static java.util.Objects.requireNonNull;

import io.chunk4j.aws.internal.Backoff;
import io.chunk4j.aws.internal.Futures;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.Refusals;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.client.SqsThreads;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.services.sqs.model.BatchResultErrorEntry;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;

/**
 * Sends a batch: as it is if it fits, and otherwise as smaller batches and chopped messages. It has no state of its own,
 * and a split batch stays on the one thread that {@link SqsThreads#sending} gives it.
 */
public final class BatchSender {

    private final SendRules rules;
    private final QueueCatalog catalog;
    private final MessageSender messages;
    private final EnvelopeSender envelopes;
    private final SqsThreads threads;

    public BatchSender(
            SendRules rules,
            QueueCatalog catalog,
            MessageSender messages,
            EnvelopeSender envelopes,
            SqsThreads threads) {
        this.rules = rules;
        this.catalog = catalog;
        this.messages = messages;
        this.envelopes = envelopes;
        this.threads = threads;
    }

    public CompletableFuture<SendMessageBatchResponse> send(SqsPort port, SendMessageBatchRequest request) {
        if (!isWellFormed(request) || !rules.policy(request.queueUrl()).chop()) {
            return port.sendBatch().start(request);
        }
        List<SendMessageBatchRequestEntry> entries = request.entries();
        if (runLength(port, request.queueUrl(), entries) < entries.size()) {
            return threads.sending(port, () -> sendKnowingTheLimit(port, request));
        }
        CompletableFuture<SendMessageBatchResponse> whole = port.sendBatch().start(request);
        CompletableFuture<SendMessageBatchResponse> sent = whole.handle(BatchSender::wasTooLong)
                .thenCompose(tooLong -> tooLong
                        ? threads.sending(
                                port,
                                () -> new Split(port, request)
                                        .settle(entries, () -> Futures.await(whole))
                                        .response())
                        : whole);
        Futures.forwardCancel(sent, whole);
        return sent;
    }

    /** The queue's limit keeps the runs as long as they can be, and may show that the batch can go as it is. */
    private SendMessageBatchResponse sendKnowingTheLimit(SqsPort port, SendMessageBatchRequest request) {
        catalog.attributes(
                port, request.queueUrl(), request.overrideConfiguration().orElse(null));
        List<SendMessageBatchRequestEntry> entries = request.entries();
        if (runLength(port, request.queueUrl(), entries) < entries.size()) {
            return new Split(port, request).sendAll();
        }
        CompletableFuture<SendMessageBatchResponse> whole = port.sendBatch().call(request);
        return Futures.await(whole.handle(BatchSender::wasTooLong))
                ? new Split(port, request)
                        .settle(entries, () -> Futures.await(whole))
                        .response()
                : Futures.await(whole);
    }

    private static boolean wasTooLong(SendMessageBatchResponse response, @Nullable Throwable failure) {
        return failure == null ? response.failed().stream().anyMatch(BatchSender::isTooLong) : isTooLong(failure);
    }

    /** A malformed batch goes to SQS as it is, for SQS's own error. */
    private static boolean isWellFormed(SendMessageBatchRequest request) {
        List<SendMessageBatchRequestEntry> entries = request.entries();
        Set<String> ids = new HashSet<>();
        return request.queueUrl() != null
                && !entries.isEmpty()
                && entries.size() <= MessageSize.MAX_BATCH_ENTRIES
                && entries.stream()
                        .allMatch(entry -> entry.messageBody() != null && entry.id() != null && ids.add(entry.id()));
    }

    /** Returns how many of the first entries can go in one request, as they are. */
    private int runLength(SqsPort port, String url, List<SendMessageBatchRequestEntry> entries) {
        boolean fifo = QueueAddress.isFifo(url);
        long total = 0;
        int length = 0;
        for (SendMessageBatchRequestEntry entry : entries) {
            long size = size(entry);
            total += size;
            if (total > MessageSize.MAX || !rules.fits(port, url, entry.messageBody(), size)) {
                break;
            }
            length++;
            if (fifo && !catalog.hasAccepted(url, size) && isFollowedInItsGroup(entries, length - 1)) {
                // SQS may refuse this entry alone. Nothing must overtake it while it is chopped and sent again.
                break;
            }
        }
        return length;
    }

    private static boolean isFollowedInItsGroup(List<SendMessageBatchRequestEntry> entries, int index) {
        String group = entries.get(index).messageGroupId();
        return entries.stream().skip(index + 1L).anyMatch(later -> Objects.equals(later.messageGroupId(), group));
    }

    private static long size(SendMessageBatchRequestEntry entry) {
        return MessageSize.of(entry.messageBody(), entry.messageAttributes());
    }

    private static boolean isTooLong(BatchResultErrorEntry error) {
        return MessageSize.limitIn(error.message()).isPresent();
    }

    private static boolean isTooLong(Throwable failure) {
        return MessageSize.limitIn(failure).isPresent()
                || Refusals.isRequestTooLong(failure)
                || (Futures.cause(failure) instanceof AwsServiceException refusal
                        && Refusals.code(refusal).endsWith("BatchRequestTooLong"));
    }

    /** One batch on its way out in several requests, in order. */
    private final class Split {

        private final SqsPort port;
        private final SendMessageBatchRequest request;
        private final BatchResults results;

        Split(SqsPort port, SendMessageBatchRequest request) {
            this.port = port;
            this.request = request;
            this.results = new BatchResults(request);
        }

        SendMessageBatchResponse sendAll() {
            for (List<SendMessageBatchRequestEntry> rest = results.unsent(); !rest.isEmpty(); rest = results.unsent()) {
                List<SendMessageBatchRequestEntry> run = rest.subList(0, runLength(port, request.queueUrl(), rest));
                if (run.isEmpty() && rules.policy(request.queueUrl()).encrypts()) {
                    sendEncrypted(rest);
                } else if (run.isEmpty()) {
                    sendAlone(rest.get(0));
                } else {
                    settle(run, () -> sendRun(run));
                }
            }
            return results.response();
        }

        private SendMessageBatchResponse sendRun(List<SendMessageBatchRequestEntry> run) {
            SendMessageBatchRequest part = request.toBuilder().entries(run).build();
            return new Backoff(Backoff.SEND_PATIENCE)
                    .await(() -> port.sendBatch().call(part));
        }

        /** Sends the first entries in one request, for as long as they are small, or else the first alone. */
        private void sendEncrypted(List<SendMessageBatchRequestEntry> rest) {
            List<SendMessageBatchRequestEntry> run = new ArrayList<>();
            Map<String, EnvelopeSender.Sealed> sealed = new HashMap<>();
            long total = 0;
            for (SendMessageBatchRequestEntry entry : rest) {
                EnvelopeSender.Sealed next = sealOrNull(entry);
                long size = next == null ? 0 : MessageSize.of(next.message().messageBody(), entry.messageAttributes());
                total += size;
                if (next == null
                        || total > MessageSize.MAX
                        || (QueueAddress.isFifo(request.queueUrl())
                                && !catalog.hasAccepted(request.queueUrl(), size))) {
                    break;
                }
                sealed.put(entry.id(), next);
                run.add(entry.toBuilder()
                        .messageBody(next.message().messageBody())
                        .messageDeduplicationId(next.message().messageDeduplicationId())
                        .build());
            }
            if (run.isEmpty()) {
                sendAlone(rest.get(0));
                return;
            }
            settle(rest.subList(0, run.size()), () -> {
                SendMessageBatchResponse response = sendRun(run);
                response.successful().forEach(result -> envelopes.sent(requireNonNull(sealed.get(result.id()))));
                return response.toBuilder()
                        .successful(response.successful().stream()
                                .map(result -> result.toBuilder()
                                        .md5OfMessageBody(null)
                                        .build())
                                .toList())
                        .build();
            });
        }

        private EnvelopeSender.@Nullable Sealed sealOrNull(SendMessageBatchRequestEntry entry) {
            try {
                return entry.messageBody().isEmpty() ? null : envelopes.seal(port, alone(entry));
            } catch (RuntimeException e) {
                // Sent alone, it fails again, and has that as its result.
                return null;
            }
        }

        /** Records what became of a run, and sends again, one by one, the entries that were too long. */
        BatchResults settle(List<SendMessageBatchRequestEntry> run, Supplier<SendMessageBatchResponse> sent) {
            Set<String> again = new HashSet<>();
            try {
                SendMessageBatchResponse response = sent.get();
                response.successful().forEach(results::succeeded);
                for (BatchResultErrorEntry error : response.failed()) {
                    if (isTooLong(error)) {
                        catalog.learnLimit(
                                request.queueUrl(),
                                MessageSize.limitIn(error.message()).orElseThrow());
                        again.add(error.id());
                    } else {
                        results.failed(error);
                    }
                }
            } catch (RuntimeException e) {
                if (isTooLong(e)) {
                    run.forEach(entry -> again.add(entry.id()));
                } else {
                    run.forEach(entry -> results.failed(entry, e));
                }
            }
            for (SendMessageBatchRequestEntry entry : run) {
                if (results.hasSucceeded(entry)) {
                    catalog.learnAccepted(request.queueUrl(), size(entry));
                } else if (again.contains(entry.id()) && results.mayStillSend(entry)) {
                    sendAlone(entry);
                } else {
                    results.failIfOpen(entry);
                }
            }
            return results;
        }

        private SendMessageRequest alone(SendMessageBatchRequestEntry entry) {
            return SendMessageRequest.builder()
                    .queueUrl(request.queueUrl())
                    .messageBody(entry.messageBody())
                    .delaySeconds(entry.delaySeconds())
                    .messageAttributes(entry.messageAttributes())
                    .messageSystemAttributesWithStrings(entry.messageSystemAttributesAsStrings())
                    .messageGroupId(entry.messageGroupId())
                    .messageDeduplicationId(entry.messageDeduplicationId())
                    .overrideConfiguration(request.overrideConfiguration().orElse(null))
                    .build();
        }

        private void sendAlone(SendMessageBatchRequestEntry entry) {
            try {
                results.succeeded(entry, messages.sendAndWait(port, alone(entry)));
            } catch (RuntimeException e) {
                results.failed(entry, e);
            }
        }
    }
}

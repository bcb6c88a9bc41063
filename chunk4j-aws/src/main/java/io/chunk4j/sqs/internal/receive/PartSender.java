package io.chunk4j.sqs.internal.receive;

import io.chunk4j.aws.internal.Backoff;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.Refusals;
import io.chunk4j.sqs.internal.format.Note;
import io.chunk4j.sqs.internal.inbox.BrokerActions;
import io.chunk4j.sqs.internal.inbox.Part;
import io.chunk4j.sqs.internal.inbox.PartMoves;
import io.chunk4j.wire.Envelope;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageResponse;

/**
 * Sends parts again, and sends notes. Any thread may call it. Parts wait in a few lines, so that only so many
 * bodies are on the heap; its monitor guards the lines, and the sending is done on workers.
 */
final class PartSender {

    private static final Logger LOG = System.getLogger(PartSender.class.getName());
    private static final int PARALLEL = 4;
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private final QueueAddress queue;
    private final SqsServices services;
    private final InboxOwner inbox;
    private final Supplier<Connection> connection;
    private final List<CompletableFuture<?>> lines =
            new ArrayList<>(Collections.nCopies(PARALLEL, CompletableFuture.completedFuture(true)));

    PartSender(QueueAddress queue, SqsServices services, InboxOwner inbox, Supplier<Connection> connection) {
        this.queue = queue;
        this.services = services;
        this.inbox = inbox;
        this.connection = connection;
    }

    /** The future ends when the inbox knows the outcome. */
    synchronized CompletableFuture<?> resend(BrokerActions.Resend resend) {
        CompletableFuture<?> sent = services.after(lines.remove(0), (earlier, failure) -> {
            try {
                return send(resend);
            } catch (RuntimeException e) {
                return failed(resend.part(), e);
            }
        });
        lines.add(sent);
        return sent;
    }

    private CompletableFuture<?> send(BrokerActions.Resend resend) {
        Optional<Envelope> chunk = resend.data().read();
        if (chunk.isEmpty()) {
            inbox.tell((held, actions) -> held.notSentAgain(resend.part(), PartMoves.Failure.DATA_LOST, actions));
            return CompletableFuture.completedFuture(false);
        }
        String body = chunk.get().toText();
        CompletableFuture<?> sent = send(body, resend.trail().toAttributes())
                // A part that another producer has chopped may fill its message.
                .exceptionallyCompose(failure ->
                        !resend.needsTrail() && MessageSize.limitIn(failure).isPresent()
                                ? send(body, Map.of())
                                : CompletableFuture.failedFuture(failure));
        return services.after(sent, (response, failure) -> {
            if (failure != null) {
                return failed(resend.part(), failure);
            }
            inbox.tell((held, actions) -> held.sentAgain(resend.part(), actions));
            return CompletableFuture.completedFuture(true);
        });
    }

    private CompletableFuture<?> failed(Part part, Throwable failure) {
        PartMoves.Failure kind = MessageSize.limitIn(failure).isPresent()
                ? PartMoves.Failure.NO_ROOM_FOR_TRAIL
                : PartMoves.Failure.TRANSIENT;
        report("a part of " + part.key, failure);
        inbox.tell((held, actions) -> held.notSentAgain(part, kind, actions));
        return CompletableFuture.completedFuture(false);
    }

    /** Sends notes one after the other, which spreads them over the open polls, and stops at the first failure. */
    CompletableFuture<?> sendNotes(List<Note> notes) {
        if (notes.isEmpty()) {
            return CompletableFuture.completedFuture(true);
        }
        return services.after(send(Note.newBody(), notes.get(0).toAttributes()), (response, failure) -> {
            if (failure != null) {
                report("a note", failure);
                return CompletableFuture.completedFuture(false);
            }
            services.runtime().reporter().report(new TransportEvent.NoteSent(queue.destinationId()));
            return sendNotes(notes.subList(1, notes.size()));
        });
    }

    CompletableFuture<?> sendCancellation(UUID payloadId) {
        return services.after(send(Note.cancellation(payloadId), Map.of()), (response, failure) -> {
            if (failure != null) {
                report("a cancellation", failure);
            }
            return CompletableFuture.completedFuture(failure == null);
        });
    }

    private void report(String what, Throwable failure) {
        if (Refusals.isDenial(failure)) {
            inbox.tell((held, actions) -> held.sendDenied(failure.toString(), actions));
        } else {
            LOG.log(
                    Level.WARNING,
                    "Could not send " + what + " to " + queue.destinationId() + "; nothing is lost. Cause: " + failure);
        }
    }

    private CompletableFuture<SendMessageResponse> send(String body, Map<String, MessageAttributeValue> attributes) {
        Connection via = connection.get();
        // A group of its own, since the original still locks its group, and an id of its own, or it would be dropped as
        // a repeat.
        String id = queue.isFifo() ? "chunk4j-" + UUID.randomUUID() : null;
        SendMessageRequest request = SendMessageRequest.builder()
                .queueUrl(via.url())
                .overrideConfiguration(via.overrides())
                .messageBody(body)
                .messageAttributes(attributes)
                .messageGroupId(id)
                .messageDeduplicationId(id)
                .delaySeconds(queue.isFifo() ? null : 0)
                .build();
        return new Backoff(PATIENCE).repeat(() -> via.port().extra().send().call(request));
    }
}

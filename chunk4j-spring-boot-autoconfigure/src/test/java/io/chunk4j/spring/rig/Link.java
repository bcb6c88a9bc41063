package io.chunk4j.spring.rig;

import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.listener.SqsHeaders;
import io.chunk4j.aws.internal.Futures;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.jms.internal.message.ChunkMessages;
import io.chunk4j.spring.ChunkedTemplate;
import io.chunk4j.spring.autoconfigure.ChunkJmsAutoConfiguration;
import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsTestBase;
import io.chunk4j.spring.sqs.StrictSqs;
import io.chunk4j.spring.sqs.TestQueue;
import io.chunk4j.wire.Envelope;
import jakarta.jms.JMSException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.springframework.boot.activemq.autoconfigure.ActiveMQAutoConfiguration;
import org.springframework.boot.artemis.autoconfigure.ArtemisAutoConfiguration;
import org.springframework.boot.jms.autoconfigure.JmsAutoConfiguration;
import org.springframework.core.io.InputStreamSource;
import org.springframework.jms.core.JmsTemplate;
import software.amazon.awssdk.services.sqs.model.Message;

/** A new queue on one transport, with its dead-letter queue, and the applications that use it. Their property "queue" names it. */
public final class Link implements AutoCloseable {
    public enum Kind {
        SQS,
        FIFO,
        CLASSIC,
        ARTEMIS;

        public boolean isJms() {
            return this == CLASSIC || this == ARTEMIS;
        }
    }

    public final Kind kind;
    public final String name;
    public final StrictSqs wire = new StrictSqs();
    /** Null on JMS. */
    public final TestQueue queue;

    public final TestQueue deadLetterQueue;
    /** Null on SQS. */
    public final JmsBroker broker;

    private final List<SqsApp> apps = new CopyOnWriteArrayList<>();

    /** On SQS, nothing comes twice unless its listener fails, and a second receive is the last. */
    public Link(Kind kind) {
        this(kind, 120, 2);
    }

    public Link(Kind kind, int visibilitySeconds, int maxReceiveCount) {
        this.kind = kind;
        broker = kind.isJms() ? JmsBroker.Vendor.valueOf(kind.name()).shared() : null;
        deadLetterQueue = kind.isJms() ? null : TestQueue.create(kind == Kind.FIFO);
        queue = kind.isJms()
                ? null
                : TestQueue.create(
                        kind == Kind.FIFO,
                        "VisibilityTimeout=" + visibilitySeconds,
                        kind == Kind.FIFO ? "ContentBasedDeduplication=true" : "DelaySeconds=0",
                        deadLetterQueue.asDeadLetterQueue(maxReceiveCount));
        name = kind.isJms() ? broker.newQueue() : queue.name();
    }

    /** Returns the properties and auto-configurations that connect an application to it. */
    public List<Object> parts() {
        return kind.isJms() ? jmsParts(broker, name) : List.of("queue=" + name);
    }

    public static List<Object> jmsParts(JmsBroker broker, String destination) {
        List<Object> parts = new ArrayList<>(broker.properties());
        parts.addAll(List.of(
                "queue=" + destination,
                "spring.cloud.aws.sqs.enabled=false",
                "spring.jms.listener.receive-timeout=100ms",
                "spring.jms.template.receive-timeout=30s",
                JmsAutoConfiguration.class,
                ChunkJmsAutoConfiguration.class,
                broker.properties().contains("test.vendor=classic")
                        ? ActiveMQAutoConfiguration.class
                        : ArtemisAutoConfiguration.class));
        return parts;
    }

    /** Starts an application; see {@link SqsApp#SqsApp}. */
    public SqsApp start(Object... parts) {
        SqsApp app = new SqsApp(wire, parts(), List.of(parts));
        apps.add(app);
        return app;
    }

    /** Sends text or bytes with the application's template. */
    public void send(SqsApp app, Object payload) {
        if (kind.isJms()) {
            app.bean(JmsTemplate.class).convertAndSend(name, payload);
        } else {
            app.template()
                    .send(to -> to.queue(name)
                            .payload(payload)
                            .header(
                                    kind == Kind.FIFO
                                            ? SqsHeaders.MessageSystemAttributes.SQS_MESSAGE_GROUP_ID_HEADER
                                            : "colour",
                                    "g"));
        }
    }

    public void stream(SqsApp app, InputStreamSource body) {
        ChunkedTemplate template = app.bean(ChunkedTemplate.class);
        (kind == Kind.FIFO ? template.withGroup("g") : template).send(name, body);
    }

    public long depth() {
        return kind.isJms() ? broker.depth(name) : queue.size();
    }

    public long deadLetters() {
        return kind.isJms() ? broker.depth(JmsBroker.deadLetters(name)) : deadLetterQueue.size();
    }

    /** Waits until the queue is empty, and checks that nothing was dead-lettered and that no application holds anything. */
    public void awaitNothingLeft() {
        JmsBroker.eventually()
                .untilAsserted(
                        () -> assertThat(depth()).as("messages on " + name).isZero());
        assertThat(deadLetters()).as("dead letters").isZero();
        apps.forEach(SqsApp::awaitNothingHeld);
    }

    /** Waits until the queue counts every chunk that the applications have sent, which Artemis does late, and returns how many. */
    public long awaitChunks() {
        long sent = apps.stream()
                .flatMap(app -> app.reported(TransportEvent.Sent.class).stream())
                .mapToLong(event -> event.payload().count())
                .sum();
        JmsBroker.eventually()
                .untilAsserted(
                        () -> assertThat(depth()).as("messages on " + name).isEqualTo(sent));
        return sent;
    }

    /** Takes every message off the queue, which has no consumer, and puts back the chunks that a function makes of theirs. */
    public void rewrite(UnaryOperator<List<Envelope>> change) throws JMSException {
        if (kind.isJms()) {
            rewriteOnJms(change);
            return;
        }
        List<Message> messages =
                Stream.generate(this::takeOne).limit(awaitChunks()).toList();
        List<Envelope> changed = change.apply(messages.stream()
                .map(message -> Envelope.fromText(message.body()))
                .toList());
        for (int i = 0; i < changed.size(); i++) {
            Message was = messages.get(i);
            String body = changed.get(i).toText();
            TestQueue.plainClient()
                    .sendMessage(send -> send.queueUrl(queue.url())
                            .messageBody(body)
                            .messageAttributes(was.messageAttributes())
                            .messageGroupId(was.attributesAsStrings().get("MessageGroupId"))
                            .messageDeduplicationId(kind == Kind.FIFO ? was.messageId() : null));
        }
    }

    private Message takeOne() {
        return SqsTestBase.take(TestQueue.plainClient(), queue);
    }

    private void rewriteOnJms(UnaryOperator<List<Envelope>> change) throws JMSException {
        List<jakarta.jms.Message> messages = new ArrayList<>();
        List<Envelope> chunks = new ArrayList<>();
        long count = awaitChunks();
        broker.move(name, name, (message, session) -> {
            messages.add(message);
            chunks.add(ChunkMessages.read(message));
            List<jakarta.jms.Message> changed = new ArrayList<>();
            for (Envelope chunk : messages.size() < count ? List.<Envelope>of() : change.apply(chunks)) {
                jakarta.jms.Message was = messages.get(changed.size());
                changed.add(ChunkMessages.write(session, chunk, ChunkMessages.kindOf(was), was, null));
            }
            return changed;
        });
        broker.awaitDepth(name, count);
    }

    @Override
    public void close() {
        // Side by side, since each can take a poll's time to stop.
        Futures.all(apps.stream()
                        .map(app -> CompletableFuture.runAsync(app::close, task -> new Thread(task).start()))
                        .toList())
                .join();
        if (!kind.isJms()) {
            queue.delete();
            deadLetterQueue.delete();
        }
    }
}

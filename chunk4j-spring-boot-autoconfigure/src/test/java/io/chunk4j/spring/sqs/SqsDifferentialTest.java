package io.chunk4j.spring.sqs;

import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.annotation.SqsListener;
import io.awspring.cloud.sqs.listener.SqsHeaders;
import io.awspring.cloud.sqs.listener.Visibility;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import software.amazon.awssdk.core.SdkBytes;
import software.amazon.awssdk.core.SdkRequest;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.batchmanager.SqsAsyncBatchManager;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageRequest;
import software.amazon.awssdk.services.sqs.model.DeleteQueueRequest;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesRequest;
import software.amazon.awssdk.services.sqs.model.GetQueueUrlRequest;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;
import software.amazon.awssdk.services.sqs.model.PurgeQueueRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SetQueueAttributesRequest;

/** Runs each scenario with and without the starter, on small messages, and expects the same of both. */
@Execution(ExecutionMode.CONCURRENT)
class SqsDifferentialTest extends SqsTestBase {

    private static final Map<String, MessageAttributeValue> ATTRIBUTES = Map.of(
            "color",
            text("red"),
            "size.x",
            text("1"),
            "size.y",
            text("2"),
            "sizeable",
            text("no"),
            "raw",
            MessageAttributeValue.builder()
                    .dataType("Binary")
                    .binaryValue(SdkBytes.fromUtf8String("b"))
                    .build());

    enum Scenario {
        SENDS(run -> {
            run.call(send(run, "plain"));
            run.call(send(run, "\"\u00e9\uD83D\uDE00\n")
                    .messageAttributes(ATTRIBUTES)
                    .overrideConfiguration(own -> own.putHeader("X-Tenant", "a")));
            run.call(batch(run, entry("a", "one"), entry("b", "two")));
            Consumer<SendMessageRequest.Builder> lambda =
                    send -> send.queueUrl(run.url).messageBody("later").delaySeconds(600);
            run.finish(run.start("sendMessage", Consumer.class, lambda));
        }),
        BAD_SENDS(run -> {
            Stream.of(null, "", "\u0000").forEach(body -> run.call(send(run, body)));
            run.call(send(run, "a").queueUrl(null));
            run.call(send(run, "a").queueUrl(run.url + "-missing"));
            run.call(send(run, "a").delaySeconds(901));
            run.call(send(run, "a").messageAttributes(Map.of("AWS.mine", text("a"))));
            run.call(batch(run));
            run.call(batch(run, entry("a", "one"), entry("a", "two")));
            run.call(batch(run, entry("a", "one"), entry("b", "\u0000"), entry("c", null)));
            run.call(batch(
                    run,
                    IntStream.range(0, 11)
                            .mapToObj(i -> entry("e" + i, "a"))
                            .toArray(SendMessageBatchRequestEntry[]::new)));
        }),
        NULL_REQUESTS(run -> {
            run.finish(run.start("sendMessage", SendMessageRequest.class, null));
            run.finish(run.start("receiveMessage", ReceiveMessageRequest.class, null));
            run.finish(run.start("deleteMessage", Consumer.class, null));
        }),
        RECEIVES(run -> {
            run.call(run.receive());
            run.call(run.receive().waitTimeSeconds(1).maxNumberOfMessages(10));
            run.queue.put("again");
            run.call(run.receive()
                    .waitTimeSeconds(5)
                    .visibilityTimeout(0)
                    .overrideConfiguration(own -> own.putHeader("X-Tenant", "a")));
            run.call(run.receive().waitTimeSeconds(5).visibilityTimeout(300));
            run.queue.put("unread");
        }),
        ATTRIBUTES_ASKED_FOR(run -> {
            // ElasticMQ knows no prefixes.
            for (List<String> names : List.of(
                    List.<String>of(),
                    List.of("All"),
                    List.of(".*"),
                    List.of("color", "absent"),
                    List.of(SqsBackend.isLocalStack() ? "size.*" : "raw"))) {
                run.call(send(run, "a").messageAttributes(ATTRIBUTES));
                run.call(run.receive()
                        .waitTimeSeconds(5)
                        .messageAttributeNames(names)
                        .messageSystemAttributeNamesWithStrings(
                                names.size() == 2
                                        ? List.of("ApproximateReceiveCount")
                                        : names.contains("All") ? names : List.of()));
            }
        }),
        BAD_RECEIVES(run -> {
            run.queue.put("unread");
            run.call(run.receive().maxNumberOfMessages(0));
            run.call(run.receive().maxNumberOfMessages(11));
            run.call(run.receive().waitTimeSeconds(21));
            run.call(run.receive().visibilityTimeout(-1));
            run.call(run.receive().queueUrl(null));
            run.call(run.receive().queueUrl(""));
            run.call(run.receive().queueUrl(run.url + "-missing"));
        }),
        ACKNOWLEDGEMENTS(run -> {
            String deleted = run.received("deleted");
            run.call(change(run, deleted, 60));
            run.call(delete(run, deleted));
            String first = run.received("first");
            String second = run.received("second");
            run.call(ChangeMessageVisibilityBatchRequest.builder()
                    .queueUrl(run.url)
                    .entries(ChangeMessageVisibilityBatchRequestEntry.builder()
                            .id("a")
                            .receiptHandle(first)
                            .visibilityTimeout(0)
                            .build()));
            run.call(DeleteMessageBatchRequest.builder()
                    .queueUrl(run.url)
                    .entries(
                            DeleteMessageBatchRequestEntry.builder()
                                    .id("a")
                                    .receiptHandle(second)
                                    .build(),
                            DeleteMessageBatchRequestEntry.builder()
                                    .id("b")
                                    .receiptHandle("nonsense")
                                    .build()));
        }),
        BAD_ACKNOWLEDGEMENTS(run -> {
            String handle = run.received("kept");
            Stream.of(null, "", "nonsense", "chunk4j:nonsense").forEach(bad -> run.call(delete(run, bad)));
            run.call(delete(run, handle).queueUrl(null));
            run.call(change(run, handle, 43_201));
            run.call(change(run, null, 1));
            run.call(DeleteMessageBatchRequest.builder().queueUrl(run.url));
            run.call(ChangeMessageVisibilityBatchRequest.builder().queueUrl(run.url));
        }),
        FIFO_ORDER_AND_DEDUPLICATION(run -> {
            Stream.of("1", "1", "2", null)
                    .forEach(id ->
                            run.call(send(run, "m" + id).messageGroupId("g").messageDeduplicationId(id)));
            run.call(send(run, "no group").messageDeduplicationId("3"));
            Object first =
                    run.call(run.receive().receiveRequestAttemptId("first").waitTimeSeconds(5));
            run.call(run.receive());
            run.call(delete(
                    run, ((ReceiveMessageResponse) first).messages().get(0).receiptHandle()));
            run.call(batch(
                    run,
                    Stream.of("4", "5")
                            .map(id -> entry("e" + id, "m".repeat(2000))
                                    .copy(entry ->
                                            entry.messageGroupId("g" + id).messageDeduplicationId(id)))
                            .toArray(SendMessageBatchRequestEntry[]::new)));
        }),
        REFUSALS(run -> {
            String handle = run.received("kept");
            run.wire.throttleEntries(entry -> true);
            run.call(batch(run, entry("a", "one")));
            run.wire.limitInFlight(run.url, 1);
            run.call(run.receive());
            run.wire.deny(request -> true);
            Stream.of(send(run, "a"), run.receive(), delete(run, handle)).forEach(run::call);
            run.wire.deny(request -> false);
            run.wire.throttle(request -> true);
            run.call(send(run, "a"));
            run.note(run.wire.throttled());
        }),
        OTHER_CALLS(run -> {
            run.received("purged");
            run.call(SetQueueAttributesRequest.builder()
                    .queueUrl(run.url)
                    .attributesWithStrings(Map.of("VisibilityTimeout", "77")));
            run.call(GetQueueAttributesRequest.builder()
                    .queueUrl(run.url)
                    .attributeNamesWithStrings("VisibilityTimeout"));
            run.call(GetQueueUrlRequest.builder().queueName(run.queue.name()));
            run.call(PurgeQueueRequest.builder().queueUrl(run.url));
            run.call(DeleteQueueRequest.builder().queueUrl(run.url + "-missing"));
            run.call(run.receive());
            run.note(run.client().serviceName()
                    + run.client().serviceClientConfiguration().endpointOverride());
            run.note(Set.of(run.client()).contains(run.client()) + " "
                    + run.client().toString().replaceAll("@.*", ""));
        }),
        CLOSED_CLIENT(run -> {
            String handle = run.received("kept");
            run.client().close();
            run.client().close();
            Stream.of(
                            send(run, "a"),
                            batch(run, entry("a", "one")),
                            run.receive(),
                            delete(run, handle),
                            change(run, handle, 0))
                    .forEach(run::call);
        }),
        INTERRUPTED_THREAD(run -> {
            for (SdkRequest.Builder request :
                    List.of(send(run, "a"), run.receive().waitTimeSeconds(5))) {
                Thread.currentThread().interrupt();
                CompletableFuture<?> call = run.start(request);
                run.note("still interrupted: " + Thread.interrupted());
                run.finish(call);
            }
        }),
        CANCELLED_FUTURES(run -> {
            String handle = run.received("kept");
            for (SdkRequest.Builder request : List.of(
                    send(run, "a"),
                    batch(run, entry("a", "one")),
                    delete(run, handle),
                    run.receive().waitTimeSeconds(20))) {
                run.noteCancelling(request);
            }
        }),
        CLOSED_DURING_A_LONG_POLL(run -> run.noteClosingDuring(run.receive().waitTimeSeconds(20))),
        BATCH_MANAGER(run -> {
            try (SqsAsyncBatchManager batches = ((SqsAsyncClient) run.client()).batchManager()) {
                run.note(batches.sendMessage(send(run, "a").build()).join().md5OfMessageBody());
            }
        });

        @SuppressWarnings("ImmutableEnumChecker") // The steps keep no state.
        final Consumer<ObservedRun> steps;

        Scenario(Consumer<ObservedRun> steps) {
            this.steps = steps;
        }
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"CANCELLED_FUTURES", "CLOSED_DURING_A_LONG_POLL", "BATCH_MANAGER"})
    void theSyncClientBehavesTheSame(Scenario scenario) {
        assertThat(observe(scenario, true, SqsClient.class))
                .containsExactlyElementsOf(observe(scenario, false, SqsClient.class));
    }

    @ParameterizedTest
    @EnumSource
    void theAsyncClientBehavesTheSame(Scenario scenario) {
        assertThat(observe(scenario, true, SqsAsyncClient.class))
                .containsExactlyElementsOf(observe(scenario, false, SqsAsyncClient.class));
    }

    @SqsTest
    void aFifoBatchThatTheQueueMightRefuseInPartCostsOneReadOfItsLimit() {
        List<List<String>> runs = Stream.of(true, false)
                .map(starter -> {
                    try (ObservedRun run = new ObservedRun(starter, SqsClient.class, true)) {
                        for (String ids : List.of("ab", "cd")) {
                            run.call(batch(
                                    run,
                                    Stream.of(ids.split("", 0))
                                            .map(id -> entry(id, id.repeat(2000))
                                                    .copy(entry -> entry.messageGroupId("g")
                                                            .messageDeduplicationId(id)))
                                            .toArray(SendMessageBatchRequestEntry[]::new)));
                        }
                        return run.transcript();
                    }
                })
                .toList();

        assertThat(runs.get(0).get(0)).startsWith("request GetQueueAttributesRequest");
        assertThat(runs.get(0).stream().skip(1)).containsExactlyElementsOf(runs.get(1));
    }

    static class Listener {
        final List<String> calls = new CopyOnWriteArrayList<>();

        @SqsListener("${queue}")
        void on(org.springframework.messaging.Message<String> message) {
            calls.add(message.getPayload()
                    + new TreeSet<>(message.getHeaders().keySet())
                    + message.getHeaders().get("Sqs_Msa_ApproximateReceiveCount"));
            if (calls.size() == 1) {
                ((Visibility) message.getHeaders().get(SqsHeaders.SQS_VISIBILITY_TIMEOUT_HEADER)).changeTo(0);
                throw new IllegalStateException("Told to fail");
            }
        }
    }

    @SqsTest
    void theTemplateAndAListenerBehaveTheSame() {
        assertThat(observeListener(true)).isEqualTo(observeListener(false));
    }

    private List<Object> observeListener(boolean starter) {
        TestQueue queue = standardQueue();
        StrictSqs own = new StrictSqs();
        try (SqsApp app = new SqsApp(own, Listener.class, "queue=" + queue.name(), "chunk4j.enabled=" + starter)) {
            app.template().send(to -> to.queue(queue.name()).payload("hello").header("color", "red"));
            queue.awaitEmpty();
            return List.of(
                    app.bean(Listener.class).calls,
                    own.requests(SdkRequest.class).stream()
                            .filter(request -> !(request instanceof ReceiveMessageRequest))
                            .map(request -> request.getClass().getSimpleName())
                            .sorted()
                            .toList());
        }
    }

    private static List<String> observe(Scenario scenario, boolean starter, Class<?> client) {
        try (ObservedRun run = new ObservedRun(starter, client, scenario.name().startsWith("FIFO"))) {
            scenario.steps.accept(run);
            return run.transcript();
        }
    }

    private static MessageAttributeValue text(String value) {
        return MessageAttributeValue.builder()
                .dataType("String")
                .stringValue(value)
                .build();
    }

    private static SendMessageRequest.Builder send(ObservedRun run, String body) {
        return SendMessageRequest.builder().queueUrl(run.url).messageBody(body);
    }

    private static SendMessageBatchRequestEntry entry(String id, String body) {
        return SendMessageBatchRequestEntry.builder().id(id).messageBody(body).build();
    }

    private static SendMessageBatchRequest.Builder batch(ObservedRun run, SendMessageBatchRequestEntry... entries) {
        return SendMessageBatchRequest.builder().queueUrl(run.url).entries(entries);
    }

    private static DeleteMessageRequest.Builder delete(ObservedRun run, String handle) {
        return DeleteMessageRequest.builder().queueUrl(run.url).receiptHandle(handle);
    }

    private static ChangeMessageVisibilityRequest.Builder change(ObservedRun run, String handle, int seconds) {
        return ChangeMessageVisibilityRequest.builder()
                .queueUrl(run.url)
                .receiptHandle(handle)
                .visibilityTimeout(seconds);
    }
}

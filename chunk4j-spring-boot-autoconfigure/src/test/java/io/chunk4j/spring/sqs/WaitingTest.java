package io.chunk4j.spring.sqs;

import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.listener.MessageListenerContainer;
import io.awspring.cloud.sqs.listener.SqsHeaders;
import io.awspring.cloud.sqs.listener.Visibility;
import io.chunk4j.spring.autoconfigure.ChunkJdbcStoreAutoConfiguration;
import io.chunk4j.spring.store.Database;
import io.chunk4j.sqs.ChunkedSqs;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.Message;

/** Waiting, reading ahead and restarting use up no healthy message's receives. A count of 0 stands for no redrive policy. */
@Execution(ExecutionMode.CONCURRENT)
class WaitingTest extends SqsTestBase {

    private static final String IMPATIENT = "chunk4j.stitch.max-time=1s";

    /** Each pause outlasts the visibility timeout and the time to stitch. */
    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"1,false", "2,false", "3,false", "0,false", "1,true", "3,true"})
    void aTemplateThatTakesOneMessageNowAndThenGetsThemAll(int maxReceiveCount, boolean store) {
        Fleet fleet = mixedBacklog(maxReceiveCount, 2);
        SqsApp app = fleet.start(settings(store, IMPATIENT));

        takeAll(fleet, () -> {
            takeTime(2500);
            return takeOne(app, fleet);
        });

        assertThat(fleet.spareReceives()).isZero();
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"1,false", "2,false", "3,false", "0,false", "1,true", "3,true"})
    void aJobThatTakesOneMessageARunGetsThemAll(int maxReceiveCount, boolean store) {
        Fleet fleet = mixedBacklog(maxReceiveCount, 120);

        runJobs(fleet, settings(store));

        assertThat(fleet.spareReceives()).isZero();
    }

    /** Here a head can come before its parts, and others with them, so a job may end with heads that it did not use. */
    @Tag("slow")
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void aJobGetsThemAllFromShuffledReceives(long seed) {
        ShuffledSqs shuffled = closeAfterwards(new ShuffledSqs(seed, 0));
        Fleet fleet = mixedBacklog(Fleet.NO_REDRIVE, 120);

        runJobs(fleet, shuffled.property());

        System.out.println("Spare receives of 16 messages, one a run: " + fleet.spareReceives());
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"1,0", "2,0", "3,0", "3,0.05"})
    void aTemplateGetsThemAllFromShuffledReceives(int maxReceiveCount, double duplicates) {
        ShuffledSqs shuffled = closeAfterwards(new ShuffledSqs(maxReceiveCount, duplicates));
        Fleet fleet = mixedBacklog(maxReceiveCount, 4);
        SqsApp app = fleet.start(shuffled.property());
        Set<String> taken = new HashSet<>();

        patiently()
                .atMost(Duration.ofMinutes(3))
                .pollInterval(Duration.ofSeconds(3))
                .failFast(fleet::assertNoDeadLetters)
                .until(() -> {
                    takeOne(app, fleet).ifPresent(taken::add);
                    return taken.containsAll(fleet.sent);
                });

        System.out.println("Spare receives of 16 messages, one every 3 s: " + fleet.spareReceives());
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(ints = {2, 3, Fleet.NO_REDRIVE})
    void aPayloadIsRetriedAfterALongBackOffAndARestart(int maxReceiveCount) {
        Fleet fleet = closeAfterwards(new Fleet(false, maxReceiveCount, 2));
        Recorder failing = new Recorder(message -> {
            message.getHeaders()
                    .get(SqsHeaders.SQS_VISIBILITY_TIMEOUT_HEADER, Visibility.class)
                    .changeTo(15);
            throw new IllegalStateException("Told to fail");
        });
        SqsApp first = fleet.start(failing, IMPATIENT);
        fleet.sendLarge("g");
        failing.awaitCalls(1);
        takeTime(4000);

        first.close();
        Recorder listener = new Recorder();
        fleet.start(listener, IMPATIENT);

        fleet.awaitEachOnce(listener);
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, Fleet.NO_REDRIVE})
    void aPayloadWaitsBehindASlowMessageOfItsGroup(int maxReceiveCount) {
        Fleet fleet = closeAfterwards(new Fleet(true, maxReceiveCount, 120));
        Recorder listener =
                new Recorder(message -> takeTime(message.getPayload().length() < 100 ? 10_000 : 0));
        fleet.start(listener, IMPATIENT);
        fleet.send("g", 10);
        listener.awaitCalls(1);

        fleet.sendLarge("g");

        fleet.awaitEachOnce(listener);
    }

    @ParameterizedTest
    @CsvSource({"1,,", "10,0,600", "1,5,0", "10,5,1", "3,20,43200"})
    void aReceiveWithAnyParametersCountsOnce(int max, Integer wait, Integer visibility) {
        Fleet fleet = closeAfterwards(new Fleet(false, 1, 120));
        SqsClient client = closeAfterwards(ChunkedSqs.create())
                .wrap(closeAfterwards(
                        SqsBackend.configure(SqsClient.builder(), fleet.wire).build()));
        String payload = fleet.sendLarge("g");

        Message message = patiently()
                .failFast(fleet::assertNoDeadLetters)
                .until(
                        () -> client.receiveMessage(receive -> receive.queueUrl(fleet.queue.url())
                                        .maxNumberOfMessages(max)
                                        .waitTimeSeconds(wait)
                                        .visibilityTimeout(visibility)
                                        .messageSystemAttributeNamesWithStrings("All"))
                                .messages(),
                        messages -> !messages.isEmpty())
                .get(0);
        client.deleteMessage(delete -> delete.queueUrl(fleet.queue.url()).receiptHandle(message.receiptHandle()));

        assertThat(message.body()).isEqualTo(payload);
        assertThat(message.attributesAsStrings()).containsEntry("ApproximateReceiveCount", "1");
        fleet.queue.awaitEmpty();
        fleet.assertNoDeadLetters();
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, Fleet.NO_REDRIVE})
    void aStoppedContainerHidesNothingFromTheOthers(int maxReceiveCount) {
        Fleet fleet = closeAfterwards(new Fleet(false, maxReceiveCount, 600));
        IntStream.range(0, 8).forEach(i -> fleet.sendLarge("g"));
        Recorder listener = new Recorder(message -> takeTime(500));
        SqsApp stopping = fleet.start(listener, "concurrency=1");
        listener.awaitCalls(2);

        Fleet.containers(stopping).forEach(MessageListenerContainer::stop);

        patiently().atMost(Duration.ofSeconds(20)).until(() -> fleet.queue.inFlight() == 0);
        fleet.start(listener);
        fleet.awaitEachOnce(listener);
    }

    private Fleet mixedBacklog(int maxReceiveCount, int visibility) {
        Fleet fleet = closeAfterwards(new Fleet(false, maxReceiveCount, visibility));
        for (int i = 0; i < 8; i++) {
            fleet.sendLarge("g");
            fleet.send("g", 10);
        }
        return fleet;
    }

    private static Object[] settings(boolean store, String... properties) {
        List<Object> parts = new ArrayList<>(List.of(properties));
        if (store) {
            parts.addAll(Database.inMemory().properties());
            parts.addAll(List.of(DataSourceAutoConfiguration.class, ChunkJdbcStoreAutoConfiguration.class));
        }
        return parts.toArray();
    }

    private static void runJobs(Fleet fleet, Object... parts) {
        takeAll(fleet, () -> {
            try (SqsApp job = fleet.start(parts)) {
                return takeOne(job, fleet);
            }
        });
    }

    private static Optional<String> takeOne(SqsApp app, Fleet fleet) {
        return app.template()
                .receive(from -> from.queue(fleet.queue.name()).pollTimeout(Duration.ofSeconds(3)), String.class)
                .map(message -> message.getPayload());
    }

    private static void takeAll(Fleet fleet, Supplier<Optional<String>> receive) {
        List<String> taken = new ArrayList<>();
        patiently()
                .atMost(Duration.ofMinutes(4))
                .failFast(fleet::assertNoDeadLetters)
                .until(() -> {
                    receive.get().ifPresent(taken::add);
                    return taken.size() == fleet.sent.size();
                });
        assertThat(Fleet.labels(taken)).containsExactlyInAnyOrderElementsOf(Fleet.labels(fleet.sent));
        fleet.queue.awaitEmpty();
        fleet.assertNoDeadLetters();
    }
}

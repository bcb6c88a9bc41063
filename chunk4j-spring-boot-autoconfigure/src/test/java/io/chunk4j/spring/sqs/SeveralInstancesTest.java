package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.support.Payloads;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.Collector;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;

/** Instances that share no store get every payload, whatever the queue's maxReceiveCount; 0 stands for no redrive policy. */
@Execution(ExecutionMode.CONCURRENT)
class SeveralInstancesTest extends SqsTestBase {

    private final Recorder listener = new Recorder();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void threeInstancesNeedOnlyOneReceive(boolean fifo) {
        deliversEachOnce(fifo, 3, 1);
    }

    static Stream<Arguments> fleets() {
        return Stream.of(false, true)
                .flatMap(fifo -> Stream.of(2, 4, 8)
                        .flatMap(instances -> Stream.of(1, 2, 3, Fleet.NO_REDRIVE)
                                .map(count -> Arguments.of(fifo, instances, count))));
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("fleets")
    void deliversEachOnce(boolean fifo, int instances, int maxReceiveCount) {
        Fleet fleet = closeAfterwards(new Fleet(fifo, maxReceiveCount, 120));

        backlogThenLiveTraffic(fleet, instances);

        fleet.awaitEachOnce(listener);
        assertGroupsInOrder(fleet);
        assertThat(fleet.spareReceives()).isZero();
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"false,2,1", "false,4,2", "false,8,3", "false,4,0", "true,2,1", "true,4,2", "true,8,3", "true,4,0"})
    @Execution(ExecutionMode.SAME_THREAD)
    void shuffledAndShortReceivesChangeNothing(boolean fifo, int instances, int maxReceiveCount) {
        ShuffledSqs shuffled = closeAfterwards(new ShuffledSqs(instances, 0));
        Fleet fleet = closeAfterwards(new Fleet(fifo, maxReceiveCount, 120));

        backlogThenLiveTraffic(fleet, instances, shuffled.property());

        fleet.awaitEachOnce(listener);
        assertGroupsInOrder(fleet);
        assertThat(fleet.spareReceives()).isZero();
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"2,1", "4,2", "8,3", "4,0"})
    void duplicatesLoseNothingAndRepeatOnlyWhatSqsRepeated(int instances, int maxReceiveCount) {
        ShuffledSqs shuffled = closeAfterwards(new ShuffledSqs(instances, 0.05));
        Fleet fleet = closeAfterwards(new Fleet(false, maxReceiveCount, 120));

        backlogThenLiveTraffic(fleet, instances, shuffled.property());

        fleet.awaitDelivered(listener);
        fleet.assertNoDeadLetters();
        assertThat(Fleet.labels(listener))
                .isSubsetOf(Fleet.labels(fleet.sent))
                .hasSizeLessThanOrEqualTo(fleet.sent.size() + shuffled.wholeDuplicates());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void oneInstanceReceivesEachChunkOnceAndSendsNothing(boolean fifo) {
        Fleet fleet = closeAfterwards(new Fleet(fifo, 3, 120));
        IntStream.range(0, 20).forEach(i -> fleet.sendLarge("g"));

        fleet.start(listener);

        fleet.awaitEachOnce(listener);
        assertThat(fleet.spareReceives()).isZero();
        assertThat(fleet.partReceives()
                        + fleet.wire.requests(SendMessageRequest.class).size())
                .isLessThanOrEqualTo(20 * Fleet.PARTS * 11 / 10);
    }

    @Tag("slow")
    @SqsTest
    void twentyBusyQueuesLeaveTheApplicationConnections() {
        AtomicInteger open = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        wire.intercept(request -> {
            if (request instanceof ReceiveMessageRequest) {
                most.accumulateAndGet(open.incrementAndGet(), Math::max);
            }
            return request;
        });
        wire.interceptResponses((request, response) -> {
            open.addAndGet(request instanceof ReceiveMessageRequest ? -1 : 0);
            return response;
        });
        SqsAsyncClient client = app().client();
        String payload = Payloads.randomText(1, 30 * KIB);
        List<TestQueue> queues = Stream.generate(this::standardQueue).limit(20).toList();
        for (TestQueue queue : queues) {
            // Extra polls are for a caller that has come back.
            chop(payload, 30).forEach(queue::put);
            chop(payload, 30).forEach(queue::put);
        }

        List<CompletableFuture<String>> bodies = queues.stream()
                .map(queue -> firstBody(client, queue).thenCompose(first -> firstBody(client, queue)))
                .toList();

        assertThat(bodies).allMatch(body -> body.join().equals(payload));
        assertThat(most.get()).as("one poll for each caller, and eight extra").isBetween(20, 28);
    }

    private static CompletableFuture<String> firstBody(SqsAsyncClient client, TestQueue queue) {
        return client.receiveMessage(receive -> receive.queueUrl(queue.url()).waitTimeSeconds(5))
                .thenCompose(found -> found.messages().isEmpty()
                        ? firstBody(client, queue)
                        : CompletableFuture.completedFuture(
                                found.messages().get(0).body()));
    }

    /** Every fourth message is small. */
    private void backlogThenLiveTraffic(Fleet fleet, int instances, String... properties) {
        IntConsumer send = number -> fleet.send("g" + number % 3, number % 4 == 3 ? 10 : Fleet.PARTS * 1700);
        IntStream.range(0, 12).forEach(send);
        fleet.startAll(
                instances,
                Stream.concat(Stream.of(listener), Arrays.stream(properties)).toArray());
        fleet.awaitDelivered(listener);
        IntStream.range(0, 8).forEach(send);
    }

    private void assertGroupsInOrder(Fleet fleet) {
        if (fleet.queue.isFifo()) {
            Collector<String, ?, Map<String, List<String>>> byGroup =
                    Collectors.groupingBy(label -> label.substring(0, 2));
            assertThat(Fleet.labels(listener).stream().collect(byGroup))
                    .isEqualTo(Fleet.labels(fleet.sent).stream().collect(byGroup));
        }
    }
}

package io.chunk4j.spring.sqs;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.support.Payloads;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.messaging.Message;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

class FairnessTest extends SqsTestBase {

    private static final int FLOOD = 60;

    private final Map<String, Integer> running = new HashMap<>();
    private final AtomicInteger othersServed = new AtomicInteger();
    private final AtomicInteger floodCalls = new AtomicInteger();
    private int mostCallsOfOneClient;
    private int mostClients;

    private static String client(Message<?> message) {
        return (String) message.getHeaders().get("client");
    }

    private synchronized void count(String client, int change) {
        running.merge(client, change, (calls, more) -> calls + more == 0 ? null : calls + more);
        mostCallsOfOneClient = Math.max(mostCallsOfOneClient, running.getOrDefault(client, 0));
        mostClients = Math.max(mostClients, running.size());
    }

    private static void send(SqsApp sender, TestQueue queue, int number, String client) {
        String payload = "%03d %s".formatted(number, Payloads.randomText(number, number % 4 == 0 ? 2000 : 10));
        sender.template()
                .send(to -> (queue.isFifo() ? to.messageGroupId(client + number % 3) : to)
                        .queue(queue.name())
                        .payload(payload)
                        .header("client", client));
    }

    /** Returns a set that gains each client of whom SQS hands out a message. */
    private Set<String> receivedClients() {
        Set<String> clients = ConcurrentHashMap.newKeySet();
        wire.interceptResponses((request, response) -> {
            if (response instanceof ReceiveMessageResponse reply) {
                reply.messages().stream()
                        .flatMap(message ->
                                Stream.ofNullable(message.messageAttributes().get("client")))
                        .forEach(client -> clients.add(client.stringValue()));
            }
            return response;
        });
        return clients;
    }

    private void awaitAnotherPoll() {
        int polls = wire.requests(ReceiveMessageRequest.class).size();
        patiently().until(() -> wire.requests(ReceiveMessageRequest.class).size() > polls);
    }

    private void floodAndThenServeOthers(boolean fifo) {
        TestQueue deadLetters = queue(fifo);
        TestQueue queue = queue(fifo, "VisibilityTimeout=600", deadLetters.asDeadLetterQueue(1));
        SqsApp sender = app("chunk4j.sqs.max-message-size=1KB");
        List<String> clients = new ArrayList<>(Collections.nCopies(FLOOD, "flood"));
        clients.addAll(List.of("a", "b", "c", "a", "b", "c"));
        IntStream.range(0, FLOOD).forEach(i -> send(sender, queue, i, clients.get(i)));
        Set<String> received = receivedClients();
        Recorder listener = new Recorder(message -> {
            count(client(message), 1);
            if (client(message).equals("flood")) {
                // The flood stands still while others wait, so that draining it first cannot pass for fairness.
                floodCalls.incrementAndGet();
                patiently().until(() -> othersServed.get() == 6);
            } else {
                if (othersServed.get() == 0) {
                    // A call that broke the cap on clients would start by now, and overlap with this one.
                    patiently().until(() -> received.size() == 4);
                    awaitAnotherPoll();
                }
                othersServed.incrementAndGet();
            }
            count(client(message), -1);
        });
        String fairness = "chunk4j.destinations[" + queue.name() + "].fairness.";

        SqsApp consumer = listening(
                queue,
                listener,
                fairness + "header=client",
                fairness + "max-calls-per-client=2",
                fairness + "max-clients=2");
        // Not before, since a client gets no further call while another waits for a seat.
        patiently().until(() -> floodCalls.get() >= 2);
        IntStream.range(FLOOD, clients.size()).forEach(i -> send(sender, queue, i, clients.get(i)));
        consumer.awaitNothingLeft(queue);

        assertThat(listener.calls()).hasSize(clients.size());
        assertThat(listener.calls().subList(8, clients.size()))
                .extracting(FairnessTest::client)
                .containsOnly("flood");
        assertThat(mostCallsOfOneClient).isEqualTo(2);
        assertThat(mostClients).isEqualTo(2);
        assertThat(deadLetters.size()).as("messages that were received twice").isZero();
        if (fifo) {
            assertThat(listener.calls().stream()
                            .collect(Collectors.groupingBy(
                                    call -> call.getHeaders().get("Sqs_Msa_MessageGroupId"),
                                    Collectors.mapping(Message::getPayload, Collectors.toList())))
                            .values())
                    .allSatisfy(group -> assertThat(group).isSorted());
        }
    }

    @SqsTest
    void aFloodNeitherStarvesOtherClientsNorSpendsTheirReceives() {
        floodAndThenServeOthers(false);
    }

    @SqsTest
    void fifoOrderHoldsWhileClientsTakeTurns() {
        floodAndThenServeOthers(true);
    }
}

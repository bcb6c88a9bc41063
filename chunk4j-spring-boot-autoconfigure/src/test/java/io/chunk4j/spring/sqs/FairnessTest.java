package io.chunk4j.spring.sqs;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.support.Payloads;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.springframework.messaging.Message;

class FairnessTest extends SqsTestBase {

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

    private void floodAndThenServeOthers(boolean fifo) {
        TestQueue deadLetters = queue(fifo);
        TestQueue queue = queue(fifo, "VisibilityTimeout=600", deadLetters.asDeadLetterQueue(1));
        SqsApp sender = app("chunk4j.sqs.max-message-size=1KB");
        List<String> clients = new ArrayList<>(Collections.nCopies(60, "flood"));
        clients.addAll(List.of("a", "b", "c", "a", "b", "c"));
        for (int i = 0; i < clients.size(); i++) {
            String client = clients.get(i);
            String group = fifo ? client + i % 3 : null;
            String payload = "%03d %s".formatted(i, Payloads.randomText(i, i % 4 == 0 ? 2000 : 10));
            sender.template()
                    .send(to -> (fifo ? to.messageGroupId(group) : to)
                            .queue(queue.name())
                            .payload(payload)
                            .header("client", client));
        }
        Recorder listener = new Recorder(message -> {
            count(client(message), 1);
            if (client(message).equals("flood")) {
                // The flood stands still while others wait, so that draining it first cannot pass for fairness.
                floodCalls.incrementAndGet();
                patiently().until(() -> othersServed.get() == 6);
            } else {
                patiently().until(() -> floodCalls.get() >= 2);
                // Gives a call that breaks a cap the time to overlap with this one.
                takeTime(100);
                othersServed.incrementAndGet();
            }
            count(client(message), -1);
        });
        String fairness = "chunk4j.destinations[" + queue.name() + "].fairness.";

        listening(
                        queue,
                        listener,
                        fairness + "header=client",
                        fairness + "max-calls-per-client=2",
                        fairness + "max-clients=2")
                .awaitNothingLeft(queue);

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

package io.chunk4j.spring.cluster;

import io.awspring.cloud.sqs.operations.SqsTemplate;
import io.chunk4j.spring.support.Payloads;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.springframework.jms.core.JmsTemplate;

/** One payload of a run. Its seed decides its content, so only the digest is kept. */
record Parcel(int number, Lane lane, int group, int size, long seed) {

    private static final int GROUPS = Integer.getInteger("chunk4j.soak.groups", 4);

    /** A quarter fit in one message, most have a few chunks, and one in a hundred has up to fifty. */
    static List<Parcel> plan(long seed, int count, List<Lane> lanes, int chunkSize) {
        Random random = new Random(seed);
        return IntStream.range(0, count)
                .mapToObj(number -> {
                    int kind = random.nextInt(100);
                    int size = kind < 25
                            ? random.nextInt(1, chunkSize / 4)
                            : random.nextInt(chunkSize - 1000, chunkSize * (kind < 90 ? 5 : kind < 99 ? 15 : 50));
                    return new Parcel(
                            number, lanes.get(number % lanes.size()), random.nextInt(GROUPS), size, random.nextLong());
                })
                .toList();
    }

    /** One in five is not ASCII, and compresses to a single chunk. */
    String text() {
        if (seed % 5 != 0) {
            return Payloads.randomText(seed, size);
        }
        String line = Payloads.randomText(seed, 40) + " \u4f60\u597d \ud83d\ude00\n";
        return line.repeat(size / line.length() + 1);
    }

    /** Sends it once, with the template that the application has for its lane. */
    void send(String queue, Function<Class<?>, Object> beans) {
        String id = Integer.toString(number);
        String groupId = "group-" + group;
        if (lane.isJms()) {
            ((JmsTemplate) beans.apply(JmsTemplate.class)).convertAndSend(queue, text(), message -> {
                message.setStringProperty("number", id);
                if (lane.ordered) {
                    message.setStringProperty("JMSXGroupID", groupId);
                }
                return message;
            });
        } else {
            ((SqsTemplate) beans.apply(SqsTemplate.class)).<String>send(to -> {
                to.queue(queue).payload(text()).header("number", id);
                if (lane.ordered) {
                    to.messageGroupId(groupId).messageDeduplicationId(id);
                }
            });
        }
    }
}

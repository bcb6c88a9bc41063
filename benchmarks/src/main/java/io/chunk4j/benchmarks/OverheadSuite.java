package io.chunk4j.benchmarks;

import io.chunk4j.spring.SqsChunking;
import java.net.URL;
import java.util.List;
import java.util.Locale;
import org.springframework.context.ConfigurableApplicationContext;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.Message;

/** What chunk4j adds to an SQS message that fits. Against a server, that is less than the noise. */
final class OverheadSuite {

    private static final int MESSAGES = 100_000;
    private static final String URL = "http://127.0.0.1/0/small";

    private OverheadSuite() {}

    static void run(Options options) throws Exception {
        try (ConfigurableApplicationContext application =
                Applications.withoutBrokers(beans -> {}, "chunk4j.sqs.enabled=true")) {
            SqsClient wrapped = application.getBean(SqsChunking.class).wrap(new ListClient());
            SqsClient bare = new ListClient();
            List<Race.Times> times = Race.run(options.rounds(), () -> time(wrapped), () -> time(bare));
            Race.printHeading(
                    MESSAGES + " messages of 1 KiB sent, received and deleted, with no server",
                    "chunk4j ms",
                    "no starter ms",
                    "microseconds added to each");
            double added = (times.get(0).median() - times.get(1).median()) * 1000 / MESSAGES;
            Race.printRow(times.get(0), times.get(1), String.format(Locale.ROOT, "%.1f", added));
        }
    }

    private static long time(SqsClient client) {
        String body = Data.randomText(1024);
        long start = System.nanoTime();
        for (int i = 0; i < MESSAGES; i++) {
            client.sendMessage(send -> send.queueUrl(URL).messageBody(body));
            Message message = client.receiveMessage(
                            receive -> receive.queueUrl(URL).maxNumberOfMessages(1))
                    .messages()
                    .get(0);
            if (!message.body().equals(body)) {
                throw new IllegalStateException("What arrived is not what was sent");
            }
            client.deleteMessage(delete -> delete.queueUrl(URL).receiptHandle(message.receiptHandle()));
        }
        return System.nanoTime() - start;
    }
}

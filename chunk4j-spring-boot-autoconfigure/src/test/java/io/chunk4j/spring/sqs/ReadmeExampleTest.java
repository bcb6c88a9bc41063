package io.chunk4j.spring.sqs;

import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.operations.SqsTemplate;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.SqsChunking;
import io.chunk4j.spring.support.Payloads;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.services.sqs.SqsClient;

/** The code that the README and the docs show. */
class ReadmeExampleTest extends SqsTestBase {

    record Report(String text) {}

    static final class Reports {

        final List<Report> archive = new CopyOnWriteArrayList<>();

        @ChunkedListener("reports")
        void on(Report report) {
            archive.add(report);
        }
    }

    @Test
    void aLargeReportReachesTheAnnotatedMethod() {
        Reports reports = new Reports();
        SqsTemplate sqsTemplate = app(reports).template();
        Report report = new Report(Payloads.randomText(1, 3 * Payloads.MIB));

        sqsTemplate.send("reports", report);

        patiently().until(() -> reports.archive.contains(report));
    }

    @Test
    void aClientThatIsNotABeanIsWrappedByOneCall() {
        TestQueue queue = standardQueue();
        SqsChunking chunking = app().bean(SqsChunking.class);
        SqsClient plainClient =
                closeAfterwards(SqsBackend.configure(SqsClient.builder(), wire).build());
        String body = Payloads.randomText(1, 2 * Payloads.MIB);

        SqsClient client = chunking.wrap(plainClient);

        client.sendMessage(send -> send.queueUrl(queue.url()).messageBody(body));
        assertThat(Payloads.digest(take(client, queue).body())).isEqualTo(Payloads.digest(body));
    }
}

package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.ChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.sqs.ChunkedSqs;
import io.chunk4j.wire.Compression;
import java.nio.file.Path;
import java.time.Duration;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;

class ChunkedSqsTest extends SqsTestBase {

    private static final String PAYLOAD = Payloads.randomText(1, 40 * KIB);

    private final SqsClient plain =
            closeAfterwards(SqsBackend.configure(SqsClient.builder(), wire).build());

    @SqsTest
    void whatTheAsyncClientSendsTheSyncOneReceives() {
        TestQueue queue = standardQueue();
        SqsAsyncClient async = closeAfterwards(
                SqsBackend.configure(SqsAsyncClient.builder(), wire).build());
        ChunkedSqs sender = closeAfterwards(ChunkedSqs.builder()
                .maxMessageSize(8 * KIB)
                .compression(Compression.NONE)
                .build());

        sender.wrap(async)
                .sendMessage(send -> send.queueUrl(queue.url()).messageBody(PAYLOAD))
                .join();

        assertThat(queue.size()).isEqualTo(7);
        assertThat(Payloads.digest(take(closeAfterwards(ChunkedSqs.create()).wrap(plain), queue)
                        .body()))
                .isEqualTo(Payloads.digest(PAYLOAD));
        queue.awaitEmpty();
    }

    @SqsTest
    void closingGivesHeldChunksBackAndLeavesTheClientOpen() {
        TestQueue queue = standardQueue("VisibilityTimeout=600");
        queue.put(chop(PAYLOAD, 3).get(0));
        ChunkedSqs chunked = ChunkedSqs.create();
        SqsClient sqs = chunked.wrap(plain);
        assertThat(chunked.wrap(sqs)).isSameAs(sqs);
        assertThat(sqs.receiveMessage(receive -> receive.queueUrl(queue.url()).waitTimeSeconds(1))
                        .messages())
                .isEmpty();

        chunked.close();
        chunked.close();

        patiently().until(() -> queue.inFlight() == 0);
        assertThat(plain.getQueueUrl(get -> get.queueName(queue.name())).queueUrl())
                .isEqualTo(queue.url());
        assertThatThrownBy(() -> sqs.receiveMessage(receive -> receive.queueUrl(queue.url())))
                .isInstanceOf(ChunkException.class);
        assertThatThrownBy(() -> chunked.wrap(plain)).hasMessageContaining("closed");
    }

    @SqsTest
    void settingsAreCheckedAndApplied() {
        TestQueue queue = standardQueue();
        SqsClient sqs = closeAfterwards(ChunkedSqs.builder().maxPayloadSize(KIB).build())
                .wrap(plain);

        assertThatThrownBy(
                        () -> sqs.sendMessage(send -> send.queueUrl(queue.url()).messageBody(PAYLOAD)))
                .isInstanceOf(PayloadTooLargeException.class);
        assertThatThrownBy(() -> ChunkedSqs.builder().maxMessageSize(2 * MIB))
                .hasMessage("maxMessageSize must be from 1024 to 1048576 bytes, but is 2097152");
        assertThatThrownBy(() -> ChunkedSqs.builder().maxStitchTime(Duration.ZERO))
                .hasMessageContaining("maxStitchTime");
        assertThatThrownBy(() -> ChunkedSqs.builder().spillDirectory(Path.of("pom.xml")))
                .hasMessageContaining("spillDirectory");
    }
}

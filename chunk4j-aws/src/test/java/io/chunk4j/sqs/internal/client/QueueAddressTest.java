package io.chunk4j.sqs.internal.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.sqs.internal.format.HeadHandle;
import io.chunk4j.store.PayloadKey;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import software.amazon.awssdk.services.sqs.model.Message;

class QueueAddressTest {

    private static final UUID ID = UUID.fromString("00000000-0000-4000-8000-000000000001");

    @ParameterizedTest
    @CsvSource({
        "https://sqs.eu-west-1.amazonaws.com/123456789012/orders, sqs:eu-west-1/123456789012/orders",
        "https://eu-west-1.queue.amazonaws.com/123456789012/orders/, sqs:eu-west-1/123456789012/orders",
        "https://vpce-0a1b-c2d3.sqs.us-gov-west-1.vpce.amazonaws.com/123456789012/a.fifo, sqs:us-gov-west-1/123456789012/a.fifo",
        "https://queue.amazonaws.com/123456789012/my-jobs-1.fifo, sqs:us-east-1/123456789012/my-jobs-1.fifo",
        "http://127.0.0.1:4566/queue/eu-west-1/000000000000/orders, sqs:eu-west-1/000000000000/orders"
    })
    void aQueueHasOneKeyWhicheverEndpointReachesIt(String url, String destination) {
        assertThat(QueueAddress.of(url).key(Message.builder().build(), ID)).isEqualTo(new PayloadKey(destination, ID));
    }

    @Test
    void aDeadLetterKeepsTheKeyOfItsSource() {
        Message moved = Message.builder()
                .attributesWithStrings(Map.of("DeadLetterQueueSourceArn", "arn:aws:sqs:eu-west-1:123456789012:orders"))
                .build();
        assertThat(QueueAddress.of("https://sqs.eu-west-1.amazonaws.com/123456789012/dead")
                        .key(moved, ID)
                        .destination())
                .isEqualTo("sqs:eu-west-1/123456789012/orders");
    }

    @Test
    void anyNameStaysTextInAReceiptHandleAndInALogLine() {
        HeadHandle handle = new HeadHandle(
                new PayloadKey("sqs:../'a\"\n:b", ID), true, new ObjectRef("bucket", "a:b/\u00e9 \n", true), "x:y\n==");
        assertThat(HeadHandle.parse(handle.format())).isEqualTo(handle);
        assertThat(QueueAddress.of("http://127.0.0.1/1/a\nb").destinationId().toString())
                .doesNotContain("\n");
    }
}

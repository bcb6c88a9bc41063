package example;

import io.chunk4j.sqs.ChunkedSqs;
import java.net.URI;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.function.Consumer;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.client.builder.AwsClientBuilder;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;

/** Sends and receives large messages with the AWS SDK alone. It must end by itself, with 0 if all is well. */
public final class Program {

    private Program() {}

    public static void main(String[] arguments) {
        require(!System.getProperty("java.class.path").contains("springframework"), "Spring is not on the class path");
        byte[] random = new byte[3_000_000];
        new Random(1).nextBytes(random);
        String body = Base64.getEncoder().encodeToString(random);
        try (SqsClient client = local(SqsClient.builder(), arguments[0]).build();
                SqsAsyncClient async =
                        local(SqsAsyncClient.builder(), arguments[0]).build()) {
            String url = client.createQueue(queue -> queue.queueName("plain-" + UUID.randomUUID()))
                    .queueUrl();
            sendWithSettings(async, url, body);
            List<String> received = new ArrayList<>();
            sendAndReceive(client, url, body, received::add);
            while (received.size() < 2) {
                try (ChunkedSqs chunked = ChunkedSqs.create()) {
                    receive(chunked.wrap(client), url, received::add);
                }
            }
            require(received.equals(List.of(body, body)), "Both messages arrive whole, once each");
            require(
                    client
                            .getQueueAttributes(queue -> queue.queueUrl(url)
                                    .attributeNamesWithStrings(
                                            "ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible"))
                            .attributes()
                            .values()
                            .stream()
                            .allMatch("0"::equals),
                    "Nothing is left on the queue");
            client.deleteQueue(queue -> queue.queueUrl(url));
        }
        System.out.println("Passed without Spring");
    }

    private static void sendAndReceive(SqsClient client, String url, String body, Consumer<String> handler) {
        try (ChunkedSqs chunked = ChunkedSqs.create()) {
            SqsClient sqs = chunked.wrap(client);
            sqs.sendMessage(send -> send.queueUrl(url).messageBody(body));
            receive(sqs, url, handler);
        }
    }

    private static void receive(SqsClient sqs, String url, Consumer<String> handler) {
        var receive = ReceiveMessageRequest.builder().queueUrl(url).waitTimeSeconds(20);
        for (Message message : sqs.receiveMessage(receive.build()).messages()) {
            handler.accept(message.body());
            sqs.deleteMessage(delete -> delete.queueUrl(url).receiptHandle(message.receiptHandle()));
        }
    }

    private static void sendWithSettings(SqsAsyncClient client, String url, String body) {
        try (ChunkedSqs chunked =
                ChunkedSqs.builder().maxMessageSize(256 * 1024).build()) {
            chunked.wrap(client)
                    .sendMessage(send -> send.queueUrl(url).messageBody(body))
                    .join();
        }
    }

    private static <B extends AwsClientBuilder<B, ?>> B local(B builder, String endpoint) {
        return builder.endpointOverride(URI.create(endpoint))
                .region(Region.US_EAST_1)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create("test", "test")));
    }

    private static void require(boolean holds, String expectation) {
        if (!holds) {
            throw new IllegalStateException("Not so: " + expectation);
        }
    }
}

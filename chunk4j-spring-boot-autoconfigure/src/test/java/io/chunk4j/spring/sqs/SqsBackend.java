package io.chunk4j.spring.sqs;

import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import java.net.URI;
import java.util.List;
import org.elasticmq.rest.sqs.SQSRestServer;
import org.elasticmq.rest.sqs.SQSRestServerBuilder;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.localstack.LocalStackContainer;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.client.builder.AwsClientBuilder;
import software.amazon.awssdk.regions.Region;

/** The SQS server that all tests of one JVM share: embedded ElasticMQ, or LocalStack under the localstack profile. */
public final class SqsBackend {

    private static URI endpoint;

    private SqsBackend() {}

    public static boolean isLocalStack() {
        return Boolean.getBoolean("chunk4j.test.localstack");
    }

    public static synchronized URI endpoint() {
        if (endpoint == null) {
            endpoint = isLocalStack() ? localStack() : elasticMq();
        }
        return endpoint;
    }

    /** Points any AWS client straight at the server, with a region and dummy credentials. */
    public static <B extends AwsClientBuilder<B, ?>> B configure(B builder) {
        return builder.endpointOverride(endpoint())
                .region(Region.US_EAST_1)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create("test", "test")));
    }

    /** Points an AWS client at the server, behind the layer. */
    public static <B extends AwsClientBuilder<B, ?>> B configure(B builder, StrictSqs wire) {
        return configure(builder).overrideConfiguration(overrides -> overrides.addExecutionInterceptor(wire));
    }

    /** Returns the properties that point an application, in this JVM or another, at the server. */
    public static List<String> properties() {
        return List.of(
                "spring.cloud.aws.endpoint=" + endpoint(),
                "spring.cloud.aws.region.static=us-east-1",
                "spring.cloud.aws.credentials.access-key=test",
                "spring.cloud.aws.credentials.secret-key=test",
                "spring.cloud.aws.sqs.listener.poll-timeout=1s",
                "spring.cloud.aws.sqs.listener.max-delay-between-polls=200ms");
    }

    private static URI elasticMq() {
        SQSRestServer server = SQSRestServerBuilder.withInterface("127.0.0.1")
                .withDynamicPort()
                .start();
        return URI.create(
                "http://127.0.0.1:" + server.waitUntilStarted().localAddress().getPort());
    }

    private static URI localStack() {
        String running = System.getProperty("localstack.endpoint", "");
        if (!running.isBlank()) {
            return URI.create(running);
        }
        if (!DockerClientFactory.instance().isDockerAvailable()) {
            throw new IllegalStateException(
                    "The localstack profile needs Docker, or a running LocalStack: start one with scripts/localstack and pass -Dlocalstack.endpoint=<its URL>");
        }
        LocalStackContainer container = new LocalStackContainer("localstack/localstack:4.14.0")
                .withServices("sqs", "sns", "s3")
                .withEnv("SQS_ENDPOINT_STRATEGY", "path")
                .withCreateContainerCmdModifier(command -> command.getHostConfig()
                        .withPortBindings(new PortBinding(Ports.Binding.bindIp("127.0.0.1"), ExposedPort.tcp(4566))));
        container.start();
        return container.getEndpoint();
    }
}

package io.chunk4j.spring.sqs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.awspring.cloud.autoconfigure.sqs.SqsAsyncClientCustomizer;
import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.SqsChunking;
import io.chunk4j.spring.autoconfigure.ChunkAutoConfiguration;
import io.chunk4j.spring.autoconfigure.ChunkSqsAutoConfiguration;
import io.chunk4j.sqs.internal.SqsTransport;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.NestedExceptionUtils;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;

class ListenerSetupTest {

    private final ApplicationContextRunner runner = new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(SqsApp.AUTO_CONFIGURATIONS.toArray(Class<?>[]::new)))
            .withBean(SqsAsyncClientCustomizer.class, () -> SqsApp.behind(new StrictSqs()))
            .withPropertyValues(SqsBackend.properties().toArray(String[]::new));

    private static void assertFails(ApplicationContextRunner runner, String... words) {
        runner.run(context -> assertThat(NestedExceptionUtils.getMostSpecificCause(context.getStartupFailure()))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll(words));
    }

    @Test
    void asyncAndSyncClientBeansAreDecoratedOnce() {
        runner.withBean(
                        SqsClient.class,
                        () -> SqsBackend.configure(SqsClient.builder(), new StrictSqs())
                                .build())
                .run(context -> {
                    SqsClient sync = context.getBean(SqsClient.class);
                    assertThat(List.of(sync, context.getBean(SqsAsyncClient.class)))
                            .allMatch(SqsTransport::isDecorated);
                    assertThat(context.getBean(SqsChunking.class).wrap(sync))
                            .isSameAs(sync)
                            .isEqualTo(sync);
                    assertThat(sync.serviceName()).isEqualTo("sqs");
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"chunk4j.enabled=false", "chunk4j.sqs.enabled=false"})
    void aSwitchLeavesClientsAlone(String property) {
        runner.withPropertyValues(property)
                .run(context -> assertThat(SqsTransport.isDecorated(context.getBean(SqsAsyncClient.class)))
                        .isFalse());
    }

    @Test
    void withoutTheSdkThereIsNothingOfSqs() {
        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(ChunkAutoConfiguration.class, ChunkSqsAutoConfiguration.class))
                .withClassLoader(new FilteredClassLoader("software.amazon", "io.awspring"))
                .run(context ->
                        assertThat(context).hasSingleBean(ChunkRuntime.class).doesNotHaveBean(SqsTransport.class));
    }

    @Test
    void aListenerWhoseTransportIsOffOrWhichIsMisdeclaredStopsStartUp() {
        ApplicationContextRunner listening = runner.withBean(Recorder.class, Recorder::new);
        assertFails(
                listening.withPropertyValues("queue=q", "spring.cloud.aws.sqs.enabled=false"),
                "Recorder.onMessage has no transport",
                "spring-cloud-aws-starter-sqs");
        assertFails(
                listening.withPropertyValues("queue=q", "concurrency=2-8"), "concurrency '2-8'", "one positive number");
        assertFails(listening.withPropertyValues("queue="), "names no destination");
        assertFails(runner.withBean(WithSelector.class), "SQS has no selectors");
        assertFails(runner.withBean(WithUnknownFactory.class), "'missing'", "no such bean");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "chunk4j.max-payload-size=0B",
                "chunk4j.sqs.max-message-size=2MB",
                "chunk4j.stitch.max-time=0s",
                "chunk4j.stitch.max-pending-payloads=0",
                "chunk4j.stitch.max-memory=9TB",
                "chunk4j.stitch.max-disk=-1",
                "chunk4j.send.max-requests-in-flight=0",
                "chunk4j.receive.max-bytes-per-second=0",
                "chunk4j.store.retention=-1d",
                "chunk4j.destinations[a.fifo].max-message-size=10",
                "chunk4j.destinations[a].fairness.header= "
            })
    void aBadPropertyStopsStartUpAndIsNamed(String property) {
        assertFails(runner.withPropertyValues(property), "Set " + property.split("=", 2)[0] + " to ");
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void aSetUpMistakeIsShownAsAFailureAnalysis(CapturedOutput output) {
        SpringApplication application = new SpringApplication(WithoutTransport.class, Recorder.class);
        application.setWebApplicationType(WebApplicationType.NONE);

        assertThatThrownBy(() -> application.run("--queue=q")).isInstanceOf(SetupException.class);

        assertThat(output)
                .contains(
                        "APPLICATION FAILED TO START",
                        "has no transport to listen on",
                        "Action:",
                        "Add io.awspring.cloud:spring-cloud-aws-starter-sqs");
    }

    @ImportAutoConfiguration(ChunkAutoConfiguration.class)
    static class WithoutTransport {}

    static class WithSelector {
        @ChunkedListener(value = "q", selector = "a = 1")
        public void on(String payload) {}
    }

    static class WithUnknownFactory {
        @ChunkedListener(value = "q", containerFactory = "missing")
        public void on(String payload) {}
    }
}

package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.argThat;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.verifyNoMoreInteractions;
import static org.mockito.Mockito.when;

import io.awspring.cloud.autoconfigure.sqs.SqsAsyncClientCustomizer;
import io.awspring.cloud.sqs.operations.SqsTemplate;
import io.chunk4j.spring.autoconfigure.ChunkAutoConfiguration;
import io.chunk4j.spring.autoconfigure.ChunkSqsAutoConfiguration;
import io.chunk4j.spring.support.Payloads;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;
import org.springframework.test.context.bean.override.mockito.MockitoBean;
import org.springframework.test.context.bean.override.mockito.MockitoSpyBean;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.DeleteMessageRequest;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageResponse;

/** An application's own tests, which must pass with the starter as they do without it. */
@Tag("sqs")
@SuppressWarnings("FutureReturnValueIgnored") // Mockito's verify and when return nothing of use.
class SpringTestSupportTest {

    private static final SendMessageResponse STUBBED =
            SendMessageResponse.builder().messageId("stubbed").build();

    static class Clients {
        @Bean
        SqsAsyncClient async() {
            return SqsBackend.configure(SqsAsyncClient.builder(), new StrictSqs())
                    .build();
        }

        @Bean
        SqsClient sync() {
            return SqsBackend.configure(SqsClient.builder(), new StrictSqs()).build();
        }
    }

    @ImportAutoConfiguration({ChunkAutoConfiguration.class, ChunkSqsAutoConfiguration.class})
    static class Starter {}

    @DirtiesContext
    abstract static class SpyCases {
        @MockitoSpyBean
        SqsAsyncClient async;

        @MockitoSpyBean
        SqsClient sync;

        final TestQueue queue = TestQueue.create(false);
        final SendMessageRequest send = SendMessageRequest.builder()
                .queueUrl(queue.url())
                .messageBody("a")
                .build();
        final ReceiveMessageRequest receive = ReceiveMessageRequest.builder()
                .queueUrl(queue.url())
                .waitTimeSeconds(5)
                .build();

        @AfterEach
        void deleteQueue() {
            queue.delete();
        }

        @Test
        void asyncCallsAreVerified() {
            async.sendMessage(send).join();
            String handle =
                    async.receiveMessage(receive).join().messages().get(0).receiptHandle();
            async.deleteMessage(delete -> delete.queueUrl(queue.url()).receiptHandle(handle))
                    .join();

            verify(async).sendMessage(send);
            verify(async).sendMessage(any(SendMessageRequest.class));
            verify(async).receiveMessage(any(ReceiveMessageRequest.class));
            verify(async)
                    .deleteMessage(argThat((DeleteMessageRequest delete) ->
                            delete.receiptHandle().equals(handle)));
            verify(async, never()).sendMessageBatch(any(SendMessageBatchRequest.class));
            assertThatThrownBy(() -> verify(async, never()).sendMessage(send)).isInstanceOf(AssertionError.class);
        }

        @Test
        void syncCallsAreVerified() {
            sync.sendMessage(send);
            assertThat(sync.receiveMessage(receive).messages()).hasSize(1);

            verify(sync).sendMessage(send);
            verify(sync).receiveMessage(argThat((ReceiveMessageRequest asked) -> asked.waitTimeSeconds() == 5));
            assertThatThrownBy(() -> verify(sync, never()).sendMessage(send)).isInstanceOf(AssertionError.class);
        }

        @Test
        void callsAreStubbed() {
            IllegalStateException failure = new IllegalStateException("Told to fail");
            doReturn(STUBBED).when(sync).sendMessage(send);
            doThrow(failure).when(async).sendMessage(any(SendMessageRequest.class));
            doReturn(ReceiveMessageResponse.builder()
                            .messages(Message.builder().body("stubbed").build())
                            .build())
                    .when(sync)
                    .receiveMessage(receive);

            assertThat(sync.sendMessage(send)).isSameAs(STUBBED);
            assertThatThrownBy(() -> async.sendMessage(send)).isSameAs(failure);
            assertThat(sync.receiveMessage(receive).messages())
                    .extracting(Message::body)
                    .containsExactly("stubbed");
            assertThat(queue.size()).isZero();
        }
    }

    @Nested
    @SpringJUnitConfig(Clients.class)
    class SpiesWithoutTheStarter extends SpyCases {}

    @Nested
    @SpringJUnitConfig({Clients.class, Starter.class})
    class Spies extends SpyCases {
        @Test
        void aSpiedClientStillChops() {
            String payload = Payloads.randomText(1, MIB + 1);
            sync.sendMessage(send.copy(large -> large.messageBody(payload)));

            assertThat(Payloads.digest(SqsTestBase.take(sync, queue).body())).isEqualTo(Payloads.digest(payload));
        }
    }

    static class MockBean {
        @Bean
        SqsClient sync() {
            return mock(SqsClient.class);
        }
    }

    @DirtiesContext
    abstract static class MockCases {
        @MockitoBean
        SqsAsyncClient async;

        @Autowired
        SqsClient sync;

        @Test
        void mocksSeeExactlyTheApplicationsCalls() {
            Consumer<SendMessageRequest.Builder> lambda = send -> send.messageBody("a");
            ReceiveMessageRequest receive =
                    ReceiveMessageRequest.builder().queueUrl("queue").build();
            when(sync.sendMessage(lambda)).thenReturn(STUBBED);
            when(async.sendMessage(any(SendMessageRequest.class)))
                    .thenReturn(CompletableFuture.completedFuture(STUBBED));

            assertThat(sync.sendMessage(lambda)).isSameAs(STUBBED);
            assertThat(sync.receiveMessage(receive)).isNull();
            assertThat(async.sendMessage(SendMessageRequest.builder().build())).isCompletedWithValue(STUBBED);

            verify(sync).sendMessage(lambda);
            verify(sync).receiveMessage(receive);
            verifyNoMoreInteractions(sync);
        }
    }

    @Nested
    @SpringJUnitConfig(MockBean.class)
    class MocksWithoutTheStarter extends MockCases {}

    @Nested
    @SpringJUnitConfig({MockBean.class, Starter.class})
    class Mocks extends MockCases {}

    /** A client of the application's own class, with a method of its own. */
    public static class OwnClient implements SqsClient {
        final SqsClient sqs = TestQueue.plainClient();

        public String owner() {
            return "mine, on " + sqs.serviceName();
        }

        @Override
        public SendMessageResponse sendMessage(SendMessageRequest request) {
            return sqs.sendMessage(request);
        }

        @Override
        public String serviceName() {
            return SERVICE_NAME;
        }

        @Override
        public void close() {}
    }

    @Test
    void aClientCanStillBeInjectedByItsOwnClass() {
        TestQueue queue = TestQueue.create(false);
        new ApplicationContextRunner()
                .withUserConfiguration(Starter.class)
                .withBean(OwnClient.class)
                .withPropertyValues(SqsTestBase.SMALL_CHUNKS)
                .run(context -> {
                    OwnClient client = context.getBean(OwnClient.class);
                    client.sendMessage(
                            send -> send.queueUrl(queue.url()).messageBody(Payloads.randomText(1, 10 * KIB)));

                    assertThat(client.owner()).isEqualTo("mine, on sqs");
                    assertThat(queue.size()).isEqualTo(3);
                });
        queue.delete();
    }

    @Test
    void aBeanCanReceiveWhileItIsDestroyed() {
        TestQueue queue = TestQueue.create(false);
        queue.put("last");
        List<String> drained = new ArrayList<>();
        try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
            context.registerBean(
                    "drainer",
                    DisposableBean.class,
                    () -> {
                        SqsClient client = context.getBean(SqsClient.class);
                        return () -> drained.add(SqsTestBase.take(client, queue).body());
                    },
                    definition -> definition.setDependsOn("sync"));
            context.register(Clients.class, Starter.class);
            context.refresh();
        }

        assertThat(drained).containsExactly("last");
        queue.delete();
    }

    @Configuration(proxyBeanMethods = false)
    @Import(Recorder.class)
    static class Slice {
        @Bean
        SqsAsyncClientCustomizer strict() {
            return SqsApp.behind(new StrictSqs());
        }
    }

    @Nested
    @DirtiesContext
    @io.awspring.cloud.test.sqs.SqsTest(properties = {SqsTestBase.SMALL_CHUNKS, "chunk4j.store.type=jdbc"})
    @ContextConfiguration(classes = Slice.class)
    class InTheSqsSlice {
        @DynamicPropertySource
        static void properties(DynamicPropertyRegistry properties) {
            SqsBackend.properties().stream()
                    .map(property -> property.split("=", 2))
                    .forEach(pair -> properties.add(pair[0], () -> pair[1]));
            String queue = TestQueue.create(false).name();
            properties.add("queue", () -> queue);
        }

        @Test
        void aChunkedListenerRunsWithoutTheApplicationsStore(
                @Autowired SqsTemplate template, @Autowired Recorder recorder, @Value("${queue}") String queue) {
            String large = Payloads.randomText(1, 30 * KIB);
            template.send(queue, "small");
            template.send(queue, large);

            recorder.awaitCalls(2);
            assertThat(recorder.digests()).containsExactlyInAnyOrderElementsOf(Recorder.digestsOf("small", large));
        }
    }
}

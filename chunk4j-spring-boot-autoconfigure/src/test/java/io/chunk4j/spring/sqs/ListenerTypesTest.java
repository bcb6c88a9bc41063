package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static io.chunk4j.spring.support.Payloads.digest;
import static io.chunk4j.spring.support.Payloads.randomText;
import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.config.SqsMessageListenerContainerFactory;
import io.awspring.cloud.sqs.listener.MessageListenerContainerRegistry;
import io.awspring.cloud.sqs.listener.SqsMessageListenerContainer;
import io.awspring.cloud.sqs.listener.errorhandler.ErrorHandler;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.support.Payloads;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.annotation.AliasFor;
import org.springframework.messaging.Message;
import org.springframework.messaging.handler.annotation.Header;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.json.JsonMapper;

@SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"}) // The container calls the listeners.
class ListenerTypesTest extends SqsTestBase {

    record Order(String customerName, String notes) {}

    record Page<T>(List<T> items) {}

    private static final Order ORDER = new Order("a customer", randomText(1, 30 * KIB));

    private final List<Object> calls = new CopyOnWriteArrayList<>();

    private Object received(Object payload, Object... parts) {
        TestQueue queue = standardQueue();
        SqsApp app = listening(
                queue,
                Stream.concat(Stream.of(SMALL_CHUNKS), Arrays.stream(parts)).toArray());
        app.template().send(to -> to.queue(queue.name()).payload(payload).header("tenant", "a"));
        app.awaitNothingLeft(queue);
        assertThat(calls).hasSize(1);
        return calls.remove(0);
    }

    @SqsTest
    void bytesOfEveryValueArriveIdenticalAndTextArrivesAsItsBytes() {
        Object listener = new Object() {
            @ChunkedListener("${queue}")
            public void on(byte[] payload) {
                calls.add(digest(payload));
            }
        };
        byte[] bytes = Payloads.randomBytes(1, 2 * MIB);
        assertThat(received(bytes, listener, "chunk4j.sqs.max-message-size=1MB"))
                .isEqualTo(digest(bytes));
        assertThat(received("\"quoted\"", listener)).isEqualTo(digest("\"quoted\""));
    }

    @SqsTest
    void anObjectIsReadByTheApplicationsMapperAndComesWithItsHeaders() {
        Object listener = new Object() {
            @ChunkedListener("${queue}")
            public void on(@Header("tenant") String tenant, Order order) {
                calls.add(List.of(tenant, order));
            }
        };
        String snakeCase = "spring.jackson.property-naming-strategy=SNAKE_CASE";
        assertThat(received(ORDER, listener, snakeCase)).isEqualTo(List.of("a", ORDER));
        assertThat(received("{\"customer_name\":\"sent as text\"}", listener, snakeCase))
                .isEqualTo(List.of("a", new Order("sent as text", null)));
    }

    @SqsTest
    void aGenericTypeKeepsItsArguments() {
        Page<Order> page = new Page<>(List.of(ORDER));
        assertThat(received(page, new Object() {
                    @ChunkedListener("${queue}")
                    public void on(Page<Order> payload) {
                        calls.add(payload);
                    }
                }))
                .isEqualTo(page);
        assertThat(received(page, new Object() {
                    @ChunkedListener("${queue}")
                    public void on(List<Message<Page<Order>>> batch) {
                        calls.add(batch.get(0).getPayload());
                    }
                }))
                .isEqualTo(page);
    }

    @SqsTest
    void aJsonArrayIsOnePayloadInAMessageOrInACollectionThatIsNotAList() {
        assertThat(received(List.of(ORDER), new Object() {
                    @ChunkedListener("${queue}")
                    public void on(Message<List<Order>> message) {
                        calls.add(message.getPayload());
                    }
                }))
                .isEqualTo(List.of(ORDER));
        assertThat(received(List.of(ORDER), new Object() {
                    @ChunkedListener("${queue}")
                    public void on(Collection<Order> orders) {
                        calls.add(orders);
                    }
                }))
                .isEqualTo(List.of(ORDER));
    }

    @Retention(RetentionPolicy.RUNTIME)
    @ChunkedListener("")
    @interface Handles {
        @AliasFor(annotation = ChunkedListener.class)
        String value();
    }

    public interface Orders {
        void accept(Order order);
    }

    public static class OrderHandler implements Orders {

        @Override
        @Handles("${queue}")
        public void accept(Order order) {}
    }

    @SqsTest
    void aProxiedBeanIsCalledThroughItsProxyUnderAComposedAnnotation() {
        for (boolean subclass : List.of(true, false)) {
            ProxyFactory proxy = new ProxyFactory(new OrderHandler());
            proxy.setProxyTargetClass(subclass);
            proxy.addAdvice((MethodInterceptor) call -> {
                if (call.getMethod().getName().equals("accept")) {
                    calls.add(call.getArguments()[0]);
                }
                return call.proceed();
            });
            assertThat(received(ORDER, proxy.getProxy())).isEqualTo(ORDER);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class OwnClientAndFactories {

        @Bean
        SqsAsyncClient ownClient() {
            return SqsBackend.configure(SqsAsyncClient.builder(), new StrictSqs())
                    .build();
        }

        @Bean
        SqsMessageListenerContainerFactory<Object> quick(SqsAsyncClient client) {
            return SqsMessageListenerContainerFactory.builder()
                    .sqsAsyncClient(client)
                    .configure(options -> options.pollTimeout(Duration.ofSeconds(2)))
                    .build();
        }

        @Bean
        SqsMessageListenerContainerFactory<Object> other(SqsAsyncClient client) {
            return SqsMessageListenerContainerFactory.builder()
                    .sqsAsyncClient(client)
                    .build();
        }
    }

    @SqsTest
    void theIdFactoryAndConcurrencyReachTheContainerOnTheApplicationsOwnClient() {
        TestQueue queue = standardQueue();
        SqsApp app = listening(queue, SMALL_CHUNKS, "threads=3", OwnClientAndFactories.class, new Object() {
            @ChunkedListener(value = "${queue}", id = "orders", containerFactory = "quick", concurrency = "${threads}")
            public void on(Order order) {
                calls.add(order);
            }
        });

        app.template().send(queue.name(), ORDER);

        app.awaitNothingLeft(queue);
        assertThat(calls).containsExactly(ORDER);
        assertThat(app.reported(TransportEvent.Stitched.class)).hasSize(1);
        SqsMessageListenerContainer<?> container = (SqsMessageListenerContainer<?>)
                app.bean(MessageListenerContainerRegistry.class).getContainerById("orders");
        assertThat(container.getContainerOptions().getMaxConcurrentMessages()).isEqualTo(3);
        assertThat(container.getContainerOptions().getPollTimeout()).hasSeconds(2);
    }

    @SqsTest
    void aHugeFieldIsDeliveredOrFailsWithJacksonsLimitAndStaysOnTheQueue() {
        Order huge = new Order("a customer", "n".repeat(25_000_000));
        Object listener = new Object() {
            @ChunkedListener("${queue}")
            public void on(Order order) {
                calls.add(order.equals(huge));
            }
        };
        assertThat(received(huge, listener)).isEqualTo(true);

        TestQueue queue = standardQueue();
        List<String> errors = new CopyOnWriteArrayList<>();
        SqsApp limited = listening(
                queue,
                listener,
                new JsonMapper(JsonFactory.builder()
                        .streamReadConstraints(StreamReadConstraints.builder()
                                .maxStringLength(20_000_000)
                                .build())
                        .build()),
                new ErrorHandler<Object>() {
                    @Override
                    public void handle(Message<Object> message, Throwable failure) {
                        errors.add(NestedExceptionUtils.getMostSpecificCause(failure)
                                .getMessage());
                        throw new IllegalStateException(failure);
                    }
                });
        limited.template().send(queue.name(), huge);

        patiently().until(() -> !errors.isEmpty());
        assertThat(errors.get(0))
                .contains("20000000", "getMaxStringLength", "stays on the queue")
                .hasSizeLessThan(1000);
        assertThat(calls).isEmpty();
        assertThat(queue.size()).isEqualTo(1);
    }
}

package io.chunk4j.spring.internal.listener;

import static java.util.Objects.requireNonNull;

import io.awspring.cloud.sqs.config.EndpointRegistrar;
import io.awspring.cloud.sqs.config.MessageListenerContainerFactory;
import io.awspring.cloud.sqs.config.SqsBeanNames;
import io.awspring.cloud.sqs.config.SqsEndpoint;
import io.awspring.cloud.sqs.config.SqsListenerConfigurer;
import io.awspring.cloud.sqs.listener.MessageListenerContainer;
import io.awspring.cloud.sqs.listener.MessageListenerContainerRegistry;
import io.awspring.cloud.sqs.listener.SqsMessageListenerContainer;
import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.spring.Transport;
import io.chunk4j.sqs.internal.SqsTransport;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.SmartLifecycle;
import org.springframework.messaging.handler.annotation.support.MessageHandlerMethodFactory;

/**
 * Puts annotated methods on Spring Cloud AWS's containers, with the argument resolvers, factories and registry that
 * {@code @SqsListener} methods have.
 */
public final class SqsListenerRegistrar implements ListenerRegistrar, SqsListenerConfigurer, SmartLifecycle {

    private static final int MAX_MESSAGES_PER_POLL = 10;

    private final ConfigurableListableBeanFactory beans;
    private final SqsTransport transport;
    private final ChunkRuntime runtime;
    private final List<ListenerDefinition> waiting = new ArrayList<>();
    private @Nullable EndpointRegistrar endpoints;
    private int generatedIds;
    private boolean running;

    public SqsListenerRegistrar(ConfigurableListableBeanFactory beans, SqsTransport transport, ChunkRuntime runtime) {
        this.beans = beans;
        this.transport = transport;
        this.runtime = runtime;
    }

    @Override
    public Transport transport() {
        return Transport.SQS;
    }

    @Override
    public boolean isActive() {
        return beans.containsBean(SqsBeanNames.ENDPOINT_REGISTRY_BEAN_NAME);
    }

    @Override
    public synchronized void configure(EndpointRegistrar registrar) {
        endpoints = registrar;
    }

    @Override
    public synchronized void register(ListenerDefinition listener) {
        if (!listener.selector().isEmpty()) {
            throw new SetupException(
                    listener + " has a selector, and SQS has no selectors.",
                    "Remove the selector, or filter in an SNS subscription.");
        }
        if (!running) {
            waiting.add(listener);
            return;
        }
        MessageListenerContainer<?> container = createContainer(listener);
        if (registry().isRunning() && container.isAutoStartup()) {
            container.start();
        }
    }

    /** Creates the containers. Only now has Spring Cloud AWS set up its argument resolvers, and not yet started its registry. */
    @Override
    public synchronized void start() {
        running = true;
        waiting.forEach(this::createContainer);
        waiting.clear();
    }

    @Override
    public synchronized void stop() {
        running = false;
    }

    @Override
    public synchronized boolean isRunning() {
        return running;
    }

    @Override
    public int getPhase() {
        return Integer.MIN_VALUE;
    }

    private MessageListenerContainer<?> createContainer(ListenerDefinition listener) {
        String id = listener.id().isEmpty() ? "chunk4j-sqs-" + generatedIds++ : listener.id();
        if (registry().getContainerById(id) != null) {
            throw new SetupException(
                    listener + " has the id " + Texts.quote(id) + ", which another listener has too.",
                    "Give each listener its own id, or none.");
        }
        Integer concurrency = concurrency(listener);
        // A container waits for a whole poll's worth of free permits, during which one slow call would hold up other
        // clients.
        boolean fair =
                runtime.policy(SqsTransport.queueName(listener.destination())).fairness() != null;
        SqsEndpoint.SqsEndpointBuilder builder =
                SqsEndpoint.builder().id(id).queueNames(List.of(listener.destination()));
        if (concurrency != null) {
            builder.maxConcurrentMessages(concurrency).maxMessagesPerPoll(Math.min(concurrency, MAX_MESSAGES_PER_POLL));
        }
        if (fair) {
            builder.maxMessagesPerPoll(1);
        }
        SqsEndpoint endpoint = builder.build();
        SqsPayloadType payloadType = SqsPayloadType.of(listener);
        MessageHandlerMethodFactory methods = requireNonNull(
                        endpoints, "Spring Cloud AWS's listener support is not set up")
                .getMessageHandlerMethodFactory();
        endpoint.setBean(listener.bean());
        endpoint.setMethod(listener.method());
        endpoint.setHandlerMethodFactory((bean, method) ->
                new SqsListenerMethod(methods.createInvocableHandlerMethod(bean, method), payloadType, transport));
        MessageListenerContainer<?> container = factory(listener).createContainer(endpoint);
        if (container instanceof SqsMessageListenerContainer<?> sqs) {
            sqs.configure(options -> options.messageConverter(SqsPayloadConverter.around(
                    sqs.getContainerOptions().getMessageConverter(), payloadType, transport)));
        }
        if (payloadType.isStream()) {
            receiveStreams(listener, container);
        }
        registry().registerListenerContainer(container);
        return container;
    }

    private void receiveStreams(ListenerDefinition listener, MessageListenerContainer<?> container) {
        if (!(container instanceof SqsMessageListenerContainer<?> sqs)
                || !(sqs.getContainerOptions().getMessageConverter() instanceof SqsPayloadConverter)) {
            throw new SetupException(
                    listener
                            + " takes an InputStream, and its container has a converter or a class of the application's own.",
                    "Give it a containerFactory with Spring Cloud AWS's converter.");
        }
        List<String> names = new ArrayList<>(sqs.getContainerOptions().getMessageAttributeNames());
        names.add(SqsTransport.AS_STREAM);
        sqs.configure(options -> options.messageAttributeNames(names));
        runtime.unpacker().streamFrom(new DestinationId("sqs", SqsTransport.queueName(listener.destination())));
    }

    private static @Nullable Integer concurrency(ListenerDefinition listener) {
        if (listener.concurrency().isEmpty()) {
            return null;
        }
        if (!listener.concurrency().matches("[1-9]\\d{0,5}")) {
            throw new SetupException(
                    listener + " has the concurrency " + Texts.quote(listener.concurrency()) + ".",
                    "On SQS give one positive number, such as \"4\".");
        }
        return Integer.valueOf(listener.concurrency());
    }

    /** Spring Cloud AWS's default factory backs off when the application has one, under whatever name. */
    private MessageListenerContainerFactory<?> factory(ListenerDefinition listener) {
        String name = listener.containerFactory().isEmpty()
                ? EndpointRegistrar.DEFAULT_LISTENER_CONTAINER_FACTORY_BEAN_NAME
                : listener.containerFactory();
        Object factory = beans.containsBean(name)
                ? beans.getBean(name)
                : beans.getBeanProvider(MessageListenerContainerFactory.class).getIfUnique();
        if (factory instanceof MessageListenerContainerFactory<?> sqs) {
            return sqs;
        }
        throw new SetupException(
                listener + " has no SQS container factory named '" + name + "'. The application has "
                        + List.of(beans.getBeanNamesForType(MessageListenerContainerFactory.class)) + ".",
                "Name one of them in the annotation's containerFactory.");
    }

    private MessageListenerContainerRegistry registry() {
        return beans.getBean(SqsBeanNames.ENDPOINT_REGISTRY_BEAN_NAME, MessageListenerContainerRegistry.class);
    }
}

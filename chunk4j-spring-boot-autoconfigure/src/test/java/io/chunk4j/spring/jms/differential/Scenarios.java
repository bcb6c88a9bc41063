package io.chunk4j.spring.jms.differential;

import static io.chunk4j.spring.jms.JmsBroker.unchecked;
import static java.util.Objects.requireNonNull;

import io.chunk4j.spring.jms.Jta;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.MessageProducer;
import jakarta.jms.Queue;
import jakarta.jms.Session;
import jakarta.jms.TextMessage;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Calls every method of the JMS interfaces on small messages, open and closed, inside and outside a listener, and notes
 * the results and what is left on the broker. A method that settles or ends something has a run of its own.
 */
final class Scenarios {

    private static final Pattern RUNS_ALONE =
            Pattern.compile("close|stop|commit|rollback|recover|acknowledge|receive.*|setMessageListener");

    /** These would wait for ever on an open consumer, or are for application servers. */
    private static final Pattern BLOCKS = Pattern.compile("receive\\(\\)|receiveBody\\(Class\\)|run\\(\\)");

    private static final String THROWING = "acknowledging and throwing";
    private static final String END = "end";

    private interface Action {
        /** Tells whether a listener goes on being called. */
        boolean on(Fixture fixture, Message received, String label) throws Exception;
    }

    private final Stack stack;
    private final ConnectionFactory factory;
    private final int mode;
    private final Session observer;
    private final Transcript transcript = new Transcript();

    /** Creates the scenarios. {@code observer} is a session without the starter, which fills and empties the queues. */
    Scenarios(Stack stack, ConnectionFactory factory, int mode, Session observer) {
        this.stack = stack;
        this.factory = factory;
        this.mode = mode;
        this.observer = observer;
    }

    Transcript run() throws Exception {
        // Atomikos has no listeners.
        for (boolean inListener : stack.isJta() ? List.of(false) : List.of(false, true)) {
            for (List<Class<?>> api : List.of(Fixture.CLASSIC_API, Fixture.SIMPLIFIED_API)) {
                for (Class<?> type : api) {
                    runMethods(type, inListener);
                }
                Class<?> type = api.get(0);
                run(type, "Message.acknowledge()", inListener, (fixture, received, label) -> {
                    transcript.note(label, () -> {
                        received.acknowledge();
                        return null;
                    });
                    return true;
                });
                if (inListener) {
                    run(type, THROWING, true, (fixture, received, label) -> {
                        received.acknowledge();
                        throw new IllegalArgumentException("Told to fail");
                    });
                }
            }
        }
        return transcript;
    }

    private void runMethods(Class<?> type, boolean inListener) throws Exception {
        List<Method> all = Stream.of(type.getMethods())
                .sorted(Comparator.comparing(Scenarios::nameOf))
                .toList();
        List<Method> usable = all.stream()
                .filter(method -> !BLOCKS.matcher(nameOf(method)).matches())
                .toList();
        Map<Boolean, List<Method>> alone = usable.stream()
                .collect(Collectors.partitioningBy(
                        method -> RUNS_ALONE.matcher(method.getName()).matches()));
        for (Method method : alone.get(true)) {
            run(
                    type,
                    nameOf(method),
                    inListener,
                    (fixture, received, label) -> !transcript.note(label, () -> fixture.call(type, method))
                            || !method.getName().matches("close|stop|setMessageListener")
                            || type == MessageProducer.class
                            || (type == Session.class && !method.getName().equals("close")));
        }
        run(type, "open", inListener, (fixture, received, label) -> {
            alone.get(false)
                    .forEach(method -> transcript.note(label + " " + nameOf(method), () -> fixture.call(type, method)));
            return true;
        });
        run(type, "closed", inListener, (fixture, received, label) -> {
            boolean closed = transcript.note(label, () -> {
                fixture.close(type);
                return null;
            });
            if (closed) {
                usable.forEach(
                        method -> transcript.note(label + " " + nameOf(method), () -> fixture.call(type, method)));
            }
            return !closed || type == MessageProducer.class;
        });
    }

    private void run(Class<?> type, String name, boolean inListener, Action action) throws Exception {
        String label = (inListener ? "in a listener, " : "") + type.getSimpleName() + " " + name;
        String queueName = stack.broker().newQueue();
        Queue queue = observer.createQueue(queueName);
        try (MessageProducer producer = observer.createProducer(queue)) {
            producer.send(observer.createTextMessage("first"));
            Callable<Object> scenario = () -> {
                try (Fixture fixture = new Fixture(factory, Fixture.SIMPLIFIED_API.contains(type), mode, queueName)) {
                    return inListener
                            ? listen(fixture, action, label, producer)
                            : action.on(fixture, fixture.receive(), label);
                }
            };
            transcript.note(label + " ends with", stack.isJta() ? () -> inJta(scenario) : scenario);
            Message last = observer.createTextMessage("last");
            producer.send(last);
            transcript.note(label + " leaves", () -> drain(queue));
            if (stack == Stack.QPID && name.equals(THROWING)) {
                // It gives the message back to the broker, in a race with the next one.
                transcript.keepOnlyWhether("text first", label + " ends with", label + " leaves");
            }
        }
    }

    /** The mode, which JTA ignores, decides how the transaction ends. */
    private Object inJta(Callable<Object> scenario) {
        return new TransactionTemplate(Jta.MANAGER).execute(status -> {
            if (mode != Session.SESSION_TRANSACTED) {
                status.setRollbackOnly();
            }
            return unchecked(scenario);
        });
    }

    /** Runs the action in the listener's first call, and returns the later calls up to a message that is sent after it. */
    private List<String> listen(Fixture fixture, Action action, String label, MessageProducer producer)
            throws Exception {
        CompletableFuture<Boolean> goesOn = new CompletableFuture<>();
        CompletableFuture<Boolean> ended = new CompletableFuture<>();
        List<String> calls = new CopyOnWriteArrayList<>();
        fixture.listen(message -> {
            if (!goesOn.isDone()) {
                try {
                    goesOn.complete(unchecked(() -> action.on(fixture, message, label)));
                } finally {
                    goesOn.complete(true);
                }
            } else if (unchecked(
                    () -> message instanceof TextMessage text && text.getText().equals(END))) {
                ended.complete(true);
            } else {
                calls.add(unchecked(() -> Transcript.describe(message)));
            }
        });
        if (goesOn.get(30, TimeUnit.SECONDS)) {
            producer.send(observer.createTextMessage(END));
            ended.get(10, TimeUnit.SECONDS);
        } else if (label.contains("setMessageListener")) {
            // Artemis's close waits for a call in progress, and so for its acknowledgement, only while a listener is
            // set.
            fixture.listen(message -> {});
        }
        return calls.stream().filter(call -> call.contains("first")).toList();
    }

    private List<String> drain(Queue queue) throws JMSException {
        List<String> left = new ArrayList<>();
        try (MessageConsumer consumer = observer.createConsumer(queue)) {
            while (!left.contains("text last")) {
                left.add(Transcript.describe(requireNonNull(consumer.receive(30_000))));
            }
        }
        // Whether the message that ended the listener was acknowledged is a race with the close.
        left.removeIf(each -> each.startsWith("text " + END));
        return left.stream()
                .map(each -> each.replace("text sent again", "text sent"))
                .sorted()
                .toList();
    }

    private static String nameOf(Method method) {
        return Stream.of(method.getParameterTypes())
                .map(Class::getSimpleName)
                .collect(Collectors.joining(",", method.getName() + "(", ")"));
    }
}

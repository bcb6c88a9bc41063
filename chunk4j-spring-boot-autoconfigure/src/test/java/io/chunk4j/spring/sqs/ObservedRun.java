package io.chunk4j.spring.sqs;

import io.chunk4j.aws.internal.Futures;
import io.chunk4j.spring.autoconfigure.ChunkAutoConfiguration;
import io.chunk4j.spring.autoconfigure.ChunkSqsAutoConfiguration;
import io.chunk4j.sqs.internal.SqsTransport;
import java.lang.reflect.InvocationTargetException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.assertj.core.api.Assertions;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.util.StringUtils;
import software.amazon.awssdk.core.RequestOverrideConfiguration;
import software.amazon.awssdk.core.SdkClient;
import software.amazon.awssdk.core.SdkRequest;
import software.amazon.awssdk.http.async.AsyncExecuteRequest;
import software.amazon.awssdk.http.async.SdkAsyncHttpClient;
import software.amazon.awssdk.http.nio.netty.NettyNioAsyncHttpClient;
import software.amazon.awssdk.http.nio.netty.SdkEventLoopGroup;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;
import software.amazon.awssdk.services.sqs.model.SqsResponse;

/** One run of a scenario, with or without the starter, which writes down all that the application could observe. */
final class ObservedRun implements AutoCloseable {

    /** Shared, since a client's own take two seconds to stop. */
    private static final SdkEventLoopGroup LOOPS =
            SdkEventLoopGroup.builder().numberOfThreads(2).build();

    final StrictSqs wire = new StrictSqs();
    final TestQueue queue;
    final String url;

    private final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    private final Class<?> type;
    private final List<String> seen = new CopyOnWriteArrayList<>();
    private final Map<String, String> names = new LinkedHashMap<>();

    private volatile CompletableFuture<CompletableFuture<Void>> stalled;

    /** Can keep a request from ever being answered. */
    private final class Stalling implements SdkAsyncHttpClient {
        private final SdkAsyncHttpClient http;

        Stalling(SdkAsyncHttpClient http) {
            this.http = http;
        }

        @Override
        public CompletableFuture<Void> execute(AsyncExecuteRequest request) {
            CompletableFuture<Void> never = new CompletableFuture<>();
            if (stalled == null || !stalled.complete(never)) {
                return http.execute(request);
            }
            // A client tells the handler of a failure too.
            Futures.then(never, (nothing, failure) -> request.responseHandler().onError(failure));
            return never;
        }

        @Override
        public void close() {
            http.close();
        }
    }

    ObservedRun(boolean starter, Class<?> type, boolean fifo) {
        this.type = type;
        queue = TestQueue.create(fifo, "VisibilityTimeout=120");
        url = queue.url();
        wire.intercept(request -> {
            seen.add("request " + withoutAttributeNames(request) + " "
                    + request.overrideConfiguration().map(RequestOverrideConfiguration::headers));
            return request;
        });
        if (type == SqsClient.class) {
            context.registerBean(
                    SqsClient.class,
                    () -> SqsBackend.configure(SqsClient.builder(), wire).build());
        } else {
            context.registerBean(
                    SqsAsyncClient.class,
                    () -> SqsBackend.configure(SqsAsyncClient.builder(), wire)
                            .httpClientBuilder(defaults -> new Stalling(NettyNioAsyncHttpClient.builder()
                                    .eventLoopGroup(LOOPS)
                                    .build()))
                            .build());
        }
        if (starter) {
            context.register(ChunkAutoConfiguration.class, ChunkSqsAutoConfiguration.class);
        }
        context.refresh();
        Assertions.assertThat(SqsTransport.isDecorated(client())).isEqualTo(starter);
    }

    SdkClient client() {
        return (SdkClient) context.getBean(type);
    }

    /** Makes the call that takes this request, and returns its response, or null if it failed. */
    Object call(SdkRequest.Builder request) {
        return finish(start(request));
    }

    CompletableFuture<?> start(SdkRequest.Builder builder) {
        SdkRequest request = builder.build();
        String operation =
                StringUtils.uncapitalize(request.getClass().getSimpleName().replace("Request", ""));
        return start(operation, request.getClass(), request);
    }

    CompletableFuture<?> start(String operation, Class<?> parameter, Object argument) {
        try {
            Object result = type.getMethod(operation, parameter).invoke(client(), argument);
            return result instanceof CompletableFuture<?> future ? future : CompletableFuture.completedFuture(result);
        } catch (InvocationTargetException e) {
            note("thrown " + describe(e.getCause()));
            return CompletableFuture.completedFuture(null);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(operation, e);
        }
    }

    Object finish(CompletableFuture<?> call) {
        return call.handle((response, failure) -> {
                    if (failure != null) {
                        note("failed " + describe(failure));
                    } else if (response instanceof SqsResponse answer) {
                        note("returned " + sorted(answer) + " "
                                + answer.sdkHttpResponse().statusCode() + " " + (answer.responseMetadata() != null));
                    }
                    return response;
                })
                .orTimeout(60, TimeUnit.SECONDS)
                .join();
    }

    /** Cancels a call whose HTTP request is under way, and notes whether that is aborted. */
    void noteCancelling(SdkRequest.Builder request) {
        stalled = new CompletableFuture<>();
        CompletableFuture<?> call = start(request);
        CompletableFuture<Void> http = stalled.join();
        note("cancelled " + call.cancel(true));
        note(http.handle((nothing, failure) -> "aborted")
                .completeOnTimeout("not aborted", 10, TimeUnit.SECONDS)
                .join());
        finish(call);
    }

    /** Closes the client while a call's HTTP request is under way, which then fails. */
    void noteClosingDuring(SdkRequest.Builder request) {
        stalled = new CompletableFuture<>();
        CompletableFuture<?> call = start(request);
        CompletableFuture<Void> http = stalled.join();
        client().close();
        note("ended by the close: " + call.isDone());
        http.completeExceptionally(new IllegalStateException("The connection was closed"));
        finish(call);
    }

    ReceiveMessageRequest.Builder receive() {
        return ReceiveMessageRequest.builder().queueUrl(url);
    }

    /** Puts a message on the queue, receives it, and returns its handle. */
    String received(String body) {
        queue.put(body, body);
        return ((ReceiveMessageResponse) call(receive().waitTimeSeconds(5)))
                .messages()
                .get(0)
                .receiptHandle();
    }

    void note(Object observation) {
        seen.add(String.valueOf(observation).replaceAll("Value \\S+ for parameter ReceiptHandle", "The handle"));
    }

    /** Stops the application, and returns what was observed and what is left, with the server's random values named. */
    List<String> transcript() {
        context.close();
        note("left " + queue.size() + ", in flight " + queue.inFlight());
        note(TestQueue.plainClient()
                .receiveMessage(receive()
                        .maxNumberOfMessages(10)
                        .messageSystemAttributeNamesWithStrings("All")
                        .build())
                .messages()
                .stream()
                .map(message -> message.body() + " received "
                        + message.attributesAsStrings().get("ApproximateReceiveCount"))
                .sorted()
                .toList());
        return seen.stream().map(this::normalize).toList();
    }

    private String normalize(String line) {
        String plain = line.replace(queue.name(), "QUEUE")
                .replaceAll("(Request ID: |Timestamp=|SequenceNumber=)[\\w-]+", "$1_")
                .replaceAll("Task .* rejected from .*", "Task rejected");
        return Pattern.compile("(?<=ReceiptHandle=)[^,)]{30,}|[0-9a-f]{8}-[0-9a-f-]{27}")
                .matcher(plain)
                .replaceAll(random -> names.computeIfAbsent(random.group(), value -> "#" + names.size()));
    }

    /** The order of a message's attributes means nothing. */
    private static SqsResponse sorted(SqsResponse response) {
        return response instanceof ReceiveMessageResponse found && found.hasMessages()
                ? found.copy(all -> all.messages(found.messages().stream()
                        .map(message -> message.copy(copy -> copy.attributesWithStrings(
                                        message.hasAttributes() ? new TreeMap<>(message.attributesAsStrings()) : null)
                                .messageAttributes(
                                        message.hasMessageAttributes()
                                                ? new TreeMap<>(message.messageAttributes())
                                                : null)))
                        .toList()))
                : response;
    }

    private static String describe(Throwable failure) {
        boolean wrapper = failure instanceof CompletionException;
        return failure.getClass().getName()
                + (wrapper ? " of " + describe(failure.getCause()) : ": " + failure.getMessage());
    }

    /** A poll asks for all attributes, since any message may turn out to be a chunk, and spells out the default of one message. */
    @SuppressWarnings("deprecation")
    private static SdkRequest withoutAttributeNames(SdkRequest request) {
        return request instanceof ReceiveMessageRequest receive
                ? receive.copy(all -> all.attributeNamesWithStrings("")
                        .messageSystemAttributeNamesWithStrings("")
                        .messageAttributeNames("")
                        .maxNumberOfMessages(Objects.requireNonNullElse(receive.maxNumberOfMessages(), 1)))
                : request;
    }

    @Override
    public void close() {
        context.close();
        queue.delete();
    }
}

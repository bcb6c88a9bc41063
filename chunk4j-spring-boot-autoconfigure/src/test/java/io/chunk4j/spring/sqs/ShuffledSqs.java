package io.chunk4j.spring.sqs;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * A server in front of the emulator that deals messages out as AWS may: in any order, fewer than are there, sometimes
 * twice, and last of all to a tenant with many in flight. Emulators deal in order, and in full batches.
 *
 * <p>It draws messages from the emulator into a pool, and deals each drawn message once, so receive counts stay true. A
 * FIFO queue is drawn from one message at a time, which keeps each group's order. Each request has a thread, and a pool's
 * monitor guards it.
 */
final class ShuffledSqs implements AutoCloseable {

    private static final JsonMapper JSON = JsonMapper.shared();
    private static final String COPY = "~copy";
    private static final int NOISY_TENANT = 30;
    private static final int POOL_SIZE = 100;

    private final HttpServer server;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final Map<String, Pool> pools = new ConcurrentHashMap<>();
    private final Random random;
    private final double duplicates;
    private final AtomicInteger wholeDuplicates = new AtomicInteger();

    private record Reply(int status, byte[] body, Optional<String> error) {}

    private static final class Pool {
        final List<ObjectNode> messages = new ArrayList<>();
        final Map<String, String> tenantsInFlight = new HashMap<>();
        final Lock drawing = new ReentrantLock();
        volatile int visibility = -1;
    }

    /** Starts the server. {@code duplicates} is the share of a standard queue's messages that it deals twice. */
    ShuffledSqs(long seed, double duplicates) {
        System.setProperty("sun.net.httpserver.nodelay", "true");
        this.random = new Random(seed);
        this.duplicates = duplicates;
        try {
            server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 200);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        server.createContext("/", this::serve);
        server.setExecutor(threads);
        server.start();
    }

    /** Returns the property that points an application at this server. */
    String property() {
        return "spring.cloud.aws.endpoint=http://127.0.0.1:"
                + server.getAddress().getPort();
    }

    /** Returns how many heads and ordinary messages it dealt twice, each of which may reach a listener twice. */
    int wholeDuplicates() {
        return wholeDuplicates.get();
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            String action =
                    exchange.getRequestHeaders().getFirst("X-Amz-Target").replace("AmazonSQS.", "");
            String authorization = exchange.getRequestHeaders().getFirst("Authorization");
            ObjectNode request =
                    (ObjectNode) JSON.readTree(exchange.getRequestBody().readAllBytes());
            Pool pool = pools.computeIfAbsent(request.path("QueueUrl").asString(""), url -> new Pool());
            Reply reply = action.equals("ReceiveMessage")
                    ? receive(pool, request, authorization)
                    : call(action, settle(pool, action, request), authorization);
            exchange.getResponseHeaders().add("Content-Type", "application/x-amz-json-1.0");
            reply.error().ifPresent(error -> exchange.getResponseHeaders().add("x-amzn-query-error", error));
            exchange.sendResponseHeaders(reply.status(), reply.body().length == 0 ? -1 : reply.body().length);
            exchange.getResponseBody().write(reply.body());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Gives a copy's handle back its real form, and notes what is no longer in flight. */
    private static ObjectNode settle(Pool pool, String action, ObjectNode request) {
        for (JsonNode entry : request.findParents("ReceiptHandle")) {
            String handle = entry.get("ReceiptHandle").asString().replace(COPY, "");
            ((ObjectNode) entry).put("ReceiptHandle", handle);
            if (action.startsWith("Delete") || entry.path("VisibilityTimeout").asInt(1) == 0) {
                synchronized (pool) {
                    pool.tenantsInFlight.remove(handle);
                }
            }
        }
        return request;
    }

    private Reply receive(Pool pool, ObjectNode request, String authorization)
            throws IOException, InterruptedException {
        String url = request.get("QueueUrl").asString();
        Instant deadline =
                Instant.now().plusSeconds(request.path("WaitTimeSeconds").asInt(0));
        int wanted = 1 + random.nextInt(request.path("MaxNumberOfMessages").asInt(1));
        List<ObjectNode> dealt;
        while (true) {
            // Polls that all waited for the emulator in turn would starve deletes and releases.
            if (pool.drawing.tryLock()) {
                try {
                    draw(pool, url, authorization);
                } finally {
                    pool.drawing.unlock();
                }
            }
            synchronized (pool) {
                dealt = deal(pool, wanted, !url.endsWith(".fifo"));
            }
            if (!dealt.isEmpty() || Instant.now().isAfter(deadline)) {
                break;
            }
            Thread.sleep(100);
        }
        for (ObjectNode message : dealt) {
            String handle = message.get("ReceiptHandle").asString();
            if (!handle.endsWith(COPY)) {
                call(
                        "ChangeMessageVisibility",
                        about(url)
                                .put("ReceiptHandle", handle)
                                .put(
                                        "VisibilityTimeout",
                                        request.path("VisibilityTimeout").asInt(pool.visibility)),
                        authorization);
            }
        }
        ObjectNode response = JSON.createObjectNode();
        response.putArray("Messages").addAll(dealt);
        return new Reply(200, JSON.writeValueAsBytes(response), Optional.empty());
    }

    private void draw(Pool pool, String url, String authorization) throws IOException, InterruptedException {
        if (pool.visibility < 0) {
            ObjectNode ask = about(url);
            ask.putArray("AttributeNames").add("VisibilityTimeout");
            pool.visibility = Integer.parseInt(
                    JSON.readTree(call("GetQueueAttributes", ask, authorization).body())
                            .at("/Attributes/VisibilityTimeout")
                            .asString());
        }
        ObjectNode poll = about(url)
                .put("MaxNumberOfMessages", url.endsWith(".fifo") ? 1 : 10)
                .put("VisibilityTimeout", 3600)
                .put("WaitTimeSeconds", 0);
        List.of("AttributeNames", "MessageSystemAttributeNames", "MessageAttributeNames")
                .forEach(names -> poll.putArray(names).add("All"));
        int room;
        synchronized (pool) {
            room = POOL_SIZE - pool.messages.size();
        }
        List<ObjectNode> drawn = new ArrayList<>();
        try {
            int before = -1;
            while (drawn.size() > before && drawn.size() < room) {
                before = drawn.size();
                JSON.readTree(call("ReceiveMessage", poll, authorization).body())
                        .path("Messages")
                        .forEach(message -> drawn.add((ObjectNode) message));
            }
        } finally {
            synchronized (pool) {
                pool.messages.addAll(drawn);
            }
        }
    }

    private List<ObjectNode> deal(Pool pool, int wanted, boolean standard) {
        Collections.shuffle(pool.messages, random);
        List<ObjectNode> quiet = pool.messages.stream()
                .filter(message -> !standard
                        || Collections.frequency(pool.tenantsInFlight.values(), tenant(message)) < NOISY_TENANT)
                .toList();
        List<ObjectNode> dealt =
                (quiet.isEmpty() ? pool.messages : quiet).stream().limit(wanted).toList();
        for (ObjectNode message : dealt) {
            pool.messages.remove(message);
            String handle = message.get("ReceiptHandle").asString();
            if (!handle.endsWith(COPY)) {
                pool.tenantsInFlight.put(handle, tenant(message));
                if (standard && random.nextDouble() < duplicates) {
                    pool.messages.add(message.deepCopy().put("ReceiptHandle", handle + COPY));
                    wholeDuplicates.addAndGet(Fleet.isWhole(message.get("Body").asString()) ? 1 : 0);
                }
            }
        }
        return dealt;
    }

    private static String tenant(JsonNode message) {
        return (message.path("Attributes").has("MessageGroupId")
                        ? message.at("/Attributes/MessageGroupId")
                        : message.get("MessageId"))
                .asString();
    }

    private static ObjectNode about(String url) {
        return JSON.createObjectNode().put("QueueUrl", url);
    }

    private Reply call(String action, ObjectNode request, String authorization)
            throws IOException, InterruptedException {
        HttpResponse<byte[]> response = http.send(
                HttpRequest.newBuilder(SqsBackend.endpoint())
                        .header("Content-Type", "application/x-amz-json-1.0")
                        .header("X-Amz-Target", "AmazonSQS." + action)
                        .header("Authorization", authorization)
                        .POST(HttpRequest.BodyPublishers.ofByteArray(JSON.writeValueAsBytes(request)))
                        .build(),
                HttpResponse.BodyHandlers.ofByteArray());
        return new Reply(
                response.statusCode(), response.body(), response.headers().firstValue("x-amzn-query-error"));
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}

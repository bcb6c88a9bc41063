package io.chunk4j.spring.cluster;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** An HTTP proxy in front of the SQS server that gives each kind of fault to 2% of the requests. */
final class UnreliableNetwork implements AutoCloseable {

    enum Fault {
        /** Answered with status 500, and never passed on. */
        FAILED,
        /** Carried out, and then the connection is cut. */
        REPLY_LOST,
        /** Carried out again up to a second later. */
        DUPLICATED,
        /** Passed on up to a second late. */
        DELAYED,
        NONE
    }

    private static final List<Fault> FAULTS = List.of(Fault.values());
    private static final int MAX_DELAY_MILLIS = 1000;

    private final URI target;
    private final Random random;
    private final HttpServer server;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();
    private final Map<Fault, Integer> counts = new ConcurrentSkipListMap<>();

    UnreliableNetwork(URI target, long seed) throws IOException {
        System.setProperty("sun.net.httpserver.nodelay", "true");
        this.target = target;
        this.random = new Random(seed);
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 200);
        server.setExecutor(threads);
        server.createContext("/", exchange -> {
            try (exchange) {
                serve(exchange);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        });
        server.start();
    }

    String endpoint() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    Map<Fault, Integer> counts() {
        return counts;
    }

    private void serve(HttpExchange exchange) throws IOException, InterruptedException {
        HttpRequest request = forTarget(exchange);
        Fault fault = FAULTS.get(Math.min(random.nextInt(50), FAULTS.size() - 1));
        counts.merge(fault, 1, Integer::sum);
        if (fault == Fault.FAILED) {
            exchange.sendResponseHeaders(500, -1);
            return;
        }
        if (fault == Fault.DELAYED) {
            Thread.sleep(random.nextInt(MAX_DELAY_MILLIS));
        }
        HttpResponse<byte[]> response = client.send(request, HttpResponse.BodyHandlers.ofByteArray());
        if (fault == Fault.REPLY_LOST) {
            throw new IOException("The server closes the connection when a handler throws");
        }
        response.headers().map().forEach((name, values) -> {
            if (isPassedOn(name)) {
                exchange.getResponseHeaders().put(name, values);
            }
        });
        exchange.sendResponseHeaders(response.statusCode(), response.body().length == 0 ? -1 : response.body().length);
        exchange.getResponseBody().write(response.body());
        exchange.close();
        if (fault == Fault.DUPLICATED) {
            Thread.sleep(random.nextInt(MAX_DELAY_MILLIS));
            client.send(request, HttpResponse.BodyHandlers.discarding());
        }
    }

    private HttpRequest forTarget(HttpExchange exchange) throws IOException {
        HttpRequest.Builder request = HttpRequest.newBuilder(target.resolve("/"))
                .POST(HttpRequest.BodyPublishers.ofByteArray(
                        exchange.getRequestBody().readAllBytes()));
        exchange.getRequestHeaders().forEach((name, values) -> {
            if (isPassedOn(name)) {
                request.header(name, values.get(0));
            }
        });
        return request.build();
    }

    private static boolean isPassedOn(String header) {
        return header.matches("(?i)x-amz.*|content-type|authorization");
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}

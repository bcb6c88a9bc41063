package example;

import io.chunk4j.spring.PayloadStitchedEvent;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** What the listeners got, and what the starter says that it stitched. */
@Component
public class Deliveries {

    public record Page<T>(List<T> items) {}

    public record Order(String notes) {}

    private final BlockingQueue<Object> payloads = new LinkedBlockingQueue<>();
    private final BlockingQueue<PayloadStitchedEvent> events = new LinkedBlockingQueue<>();

    static String randomText(int size) {
        byte[] bytes = new byte[size / 4 * 3];
        new Random(size).nextBytes(bytes);
        return Base64.getEncoder().encodeToString(bytes);
    }

    void add(Object payload) {
        payloads.add(payload);
    }

    @EventListener
    public void onStitched(PayloadStitchedEvent event) {
        events.add(event);
    }

    void expect(Object payload) throws InterruptedException {
        Application.require(payload.equals(payloads.poll(1, TimeUnit.MINUTES)), "The payload arrives identical");
    }

    void expectInOneMessage(Object payload) throws InterruptedException {
        expect(payload);
        PayloadStitchedEvent event = events.poll(1, TimeUnit.MINUTES);
        Application.require(event != null && event.chunkCount() == 1, "The payload has one chunk");
    }

    void expectChopped(Object payload) throws InterruptedException {
        expect(payload);
        PayloadStitchedEvent event = events.poll(1, TimeUnit.MINUTES);
        Application.require(event != null && event.chunkCount() > 2, "The payload has several chunks");
    }
}

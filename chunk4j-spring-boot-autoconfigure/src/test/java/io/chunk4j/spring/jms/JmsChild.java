package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsApp.SMALL_CHUNKS;
import static io.chunk4j.spring.support.Payloads.KIB;

import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.JmsChunking;
import io.chunk4j.spring.support.ChildJvm;
import io.chunk4j.spring.support.Payloads;
import jakarta.jms.ConnectionFactory;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.springframework.core.env.Environment;
import org.springframework.jms.core.JmsTemplate;

/** An application in a JVM of its own. It listens to "queue"; or, given "send", stops for ever halfway through a send. */
public final class JmsChild {

    private JmsChild() {}

    public static void main(String[] arguments) {
        ChildJvm.exitWithParent();
        List<String> properties = List.of(arguments);
        if (!properties.contains("send=true")) {
            new JmsApp(properties, Listener.class);
            System.out.println("ready");
            return;
        }
        JmsApp app = new JmsApp(properties, SMALL_CHUNKS);
        AtomicInteger sends = new AtomicInteger();
        ConnectionFactory stalling = Faults.around(app.bean(ConnectionFactory.class), (method, given) -> {
            if (method.equals("send") && sends.incrementAndGet() == 5) {
                System.out.println("halfway");
                new CountDownLatch(1).await();
            }
        });
        new JmsTemplate(app.bean(JmsChunking.class).wrap(stalling))
                .convertAndSend(
                        app.bean(Environment.class).getRequiredProperty("queue"), Payloads.randomBytes(1, 200 * KIB));
    }

    static ChildJvm start(JmsBroker broker, String... arguments) {
        return new ChildJvm(
                JmsChild.class,
                Stream.concat(broker.properties().stream(), Stream.of(arguments))
                        .toList());
    }

    /** Returns a digest, or for a payload that a child would take seconds to hash, a checksum. */
    static String fingerprint(byte[] payload) {
        CRC32C crc = new CRC32C();
        crc.update(payload);
        return payload.length < 10 * Payloads.MIB ? Payloads.digest(payload) : payload.length + ":" + crc.getValue();
    }

    static class Listener {

        private final boolean hangs;
        private final AtomicInteger running = new AtomicInteger();

        Listener(Environment environment) {
            hangs = environment.containsProperty("hang");
        }

        @ChunkedListener("${queue}")
        void receive(byte[] payload) throws InterruptedException {
            System.out.println("running " + running.incrementAndGet());
            System.out.println("received " + fingerprint(payload));
            if (hangs) {
                new CountDownLatch(1).await();
            }
            running.decrementAndGet();
        }
    }
}

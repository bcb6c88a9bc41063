package io.chunk4j.spring.jms;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.support.Payloads;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.core.env.Environment;

/** Listens for bytes on the destination named by the property "queue", and fails for as long as it is told to. */
public class Inbox {

    final List<String> calls = new CopyOnWriteArrayList<>();
    final AtomicInteger failures;

    Inbox(Environment environment) {
        failures = new AtomicInteger(environment.getProperty("failures", Integer.class, 0));
    }

    @ChunkedListener("${queue}")
    void receive(byte[] payload) {
        calls.add(Payloads.digest(payload));
        if (failures.getAndDecrement() > 0) {
            throw new IllegalStateException("Told to fail");
        }
    }

    List<String> await(int count) {
        JmsBroker.eventually().untilAsserted(() -> assertThat(calls).hasSizeGreaterThanOrEqualTo(count));
        return calls;
    }
}

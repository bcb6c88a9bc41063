package io.chunk4j.spring.internal.stream;

import io.chunk4j.internal.settings.Policy;
import io.chunk4j.spring.Transport;
import java.io.InputStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sends bytes through one transport's template. Each transport on the class path has one such bean. */
public interface StreamSender {
    /** Where a message goes, and with what. */
    record Target(
            String destination,
            Map<String, ?> headers,
            @Nullable String group) {}

    Transport transport();

    /** Tells whether the application has a template for it. */
    boolean isActive();

    Policy policy(String destination);

    /** Sends an ordinary message. */
    void send(Target target, byte[] bytes);

    void send(Target target, InputStream stream);
}

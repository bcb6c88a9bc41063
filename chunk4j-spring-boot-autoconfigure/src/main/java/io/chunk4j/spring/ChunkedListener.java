package io.chunk4j.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.aot.hint.annotation.Reflective;

/**
 * Calls a bean's method with each whole message from a queue or topic, whatever its size.
 *
 * <p>The method takes what it would under {@code @SqsListener} or {@code @JmsListener}: the payload as a {@code String},
 * a {@code byte[]}, an {@code InputStream} that can be read until the method ends, or any type that the application's converter reads, a {@code Message<T>}, and {@code @Header}s. It is
 * called at least once for each payload and never with part of one. If it throws, the whole payload is redelivered.
 *
 * <p>Every text attribute may hold <code>${placeholders}</code>.
 */
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Reflective
public @interface ChunkedListener {

    /** The destination: an SQS queue's name or URL, or a JMS queue's or topic's name. */
    String value();

    /** The transport, which must be given when the application has both. */
    Transport transport() default Transport.AUTO;

    /** The container's id in the transport's listener registry. By default one is generated. */
    String id() default "";

    /** The name of the container factory bean. By default it is the transport's default factory. */
    String containerFactory() default "";

    /** The most calls at once, such as "4"; JMS also takes a range, such as "2-8". By default it is the factory's. */
    String concurrency() default "";

    /** A JMS message selector, applied to the whole message's headers. SQS has none, and refuses it at start-up. */
    String selector() default "";
}

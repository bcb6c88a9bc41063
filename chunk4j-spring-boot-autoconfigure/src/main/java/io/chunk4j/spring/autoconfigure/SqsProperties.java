package io.chunk4j.spring.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The properties of the SQS transport.
 *
 * @param enabled Whether SQS clients chop and stitch.
 * @param maxMessageSize Largest message to send. A queue's own lower limit is found without it.
 */
@ConfigurationProperties("chunk4j.sqs")
record SqsProperties(
        @DefaultValue("true") boolean enabled,
        @DefaultValue("1MB") DataSize maxMessageSize) {

    int validMaxMessageSize() {
        return (int) Valid.bytes("chunk4j.sqs.max-message-size", maxMessageSize, 1 << 10, 1 << 20);
    }
}

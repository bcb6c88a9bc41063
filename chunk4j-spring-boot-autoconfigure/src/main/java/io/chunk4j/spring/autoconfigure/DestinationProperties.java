package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.settings.Encryption;
import io.chunk4j.internal.settings.Fairness;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.jms.internal.session.StitchIn;
import io.chunk4j.wire.Compression;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * Overrides for one queue or topic.
 *
 * @param chop Whether oversized messages to it are chopped. Chunks that arrive from it are stitched either way.
 * @param maxMessageSize Largest message to send to it.
 * @param maxPayloadSize Largest payload to send to it or to stitch from it.
 * @param compression Compression for oversized payloads to it.
 * @param stitchIn Where its chunks are gathered, on JMS.
 * @param format How oversized payloads to it are written, on SQS and SNS.
 */
record DestinationProperties(
        @DefaultValue("true") boolean chop,
        @Nullable DataSize maxMessageSize,
        @Nullable DataSize maxPayloadSize,
        @Nullable Compression compression,
        @Nullable StitchIn stitchIn,
        @Nullable FairnessProperties fairness,
        @DefaultValue("chunk4j") Format format,
        @DefaultValue OffloadProperties.Overrides offload,
        @DefaultValue EncryptionProperties.Overrides encryption) {

    enum Format {
        CHUNK4J,
        EXTENDED_CLIENT
    }

    /**
     * Shares the destination's listener between clients.
     *
     * @param header Header whose value names the client.
     * @param maxCallsPerClient Most concurrent listener calls for one client.
     * @param maxClients Most clients served at once. Unlimited if not set.
     */
    record FairnessProperties(
            @DefaultValue("") String header,
            @DefaultValue("1") int maxCallsPerClient,
            @Nullable Integer maxClients) {

        Fairness validated(String prefix) {
            if (header.isBlank()) {
                throw Valid.invalid(prefix + ".header", "''", "the name of the header that identifies a client");
            }
            return new Fairness(
                    header,
                    Valid.positive(prefix + ".max-calls-per-client", maxCallsPerClient),
                    maxClients == null ? Integer.MAX_VALUE : Valid.positive(prefix + ".max-clients", maxClients));
        }
    }

    Policy applyTo(
            Policy general, OffloadProperties bucket, EncryptionProperties encrypting, Keys keys, String prefix) {
        Encryption protection = encrypting.with(encryption, keys, prefix);
        if (protection.activeKey() != null && (!chop || format == Format.EXTENDED_CLIENT)) {
            throw new SetupException(
                    prefix + (chop ? ".format is extended-client" : ".chop is false")
                            + ", so messages to it cannot be encrypted, and a key is active.",
                    "To send to it in clear, set " + prefix + ".encryption.active-key to nothing.");
        }
        return new Policy(
                chop,
                compression == null ? general.compression() : compression,
                maxPayloadSize == null
                        ? general.maxPayloadSize()
                        : Valid.payloadSize(prefix + ".max-payload-size", maxPayloadSize),
                maxMessageSize == null ? null : Valid.messageSize(prefix + ".max-message-size", maxMessageSize),
                fairness == null ? null : fairness.validated(prefix + ".fairness"),
                bucket.with(offload, format == Format.EXTENDED_CLIENT, prefix),
                protection);
    }
}

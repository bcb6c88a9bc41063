package io.chunk4j.sqs;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.Checks;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.runtime.Optionals;
import io.chunk4j.internal.settings.Encryption;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.internal.settings.Retention;
import io.chunk4j.sqs.internal.SqsTransport;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.wire.Compression;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;

/**
 * Makes SQS clients chop what is too large and return only whole messages, without Spring. Create one for the program,
 * wrap each client with it, and close it before the clients. It is thread-safe.
 *
 * <pre>{@code
 * try (SqsClient plain = SqsClient.create(); ChunkedSqs chunked = ChunkedSqs.create()) {
 *     SqsClient sqs = chunked.wrap(plain);
 *     sqs.sendMessage(send -> send.queueUrl(url).messageBody(body));
 * }
 * }</pre>
 *
 * <p>Delete a message, and change its visibility, through a wrapped client too: the receipt handle of a stitched message
 * means nothing to a plain one. Closing a wrapped client releases the chunks that it holds and closes the client beneath.
 */
public final class ChunkedSqs implements AutoCloseable {

    private final ChunkRuntime runtime;
    private final SqsTransport transport;
    private volatile boolean closed;

    private ChunkedSqs(ChunkRuntime runtime, int maxMessageSize) {
        this.runtime = runtime;
        this.transport = new SqsTransport(runtime, maxMessageSize);
    }

    /** Returns one with the default settings. */
    public static ChunkedSqs create() {
        return builder().build();
    }

    /** Returns a builder that starts from the default settings. */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Returns a client that chops and stitches, and passes everything else to {@code client}. A wrapped client is
     * returned as it is.
     *
     * @throws IllegalStateException if this is closed
     */
    public SqsClient wrap(SqsClient client) {
        return open().wrap(requireNonNull(client, "client"));
    }

    /**
     * Returns a client that chops and stitches, and passes everything else to {@code client}. A wrapped client is
     * returned as it is.
     *
     * @throws IllegalStateException if this is closed
     */
    public SqsAsyncClient wrap(SqsAsyncClient client) {
        return open().wrap(requireNonNull(client, "client"));
    }

    private SqsTransport open() {
        if (closed) {
            throw new IllegalStateException("This ChunkedSqs is closed. Create another to wrap a client.");
        }
        return transport;
    }

    /**
     * Gives held chunks back to their queues, lets sends in progress finish, and stops the threads. It closes neither the
     * clients nor the store. A receive on a wrapped client then fails with a {@link io.chunk4j.ChunkException}.
     */
    @Override
    public void close() {
        closed = true;
        try {
            transport.close();
        } finally {
            runtime.close();
        }
    }

    /** The settings of a {@link ChunkedSqs}. Sizes are in bytes. A value out of range is an {@link IllegalArgumentException}. */
    public static final class Builder {

        private final Limits defaults = Limits.defaults();
        private long maxPayloadSize = Policy.DEFAULT.maxPayloadSize();
        private int maxMessageSize = MessageSize.MAX;
        private Compression compression = Policy.DEFAULT.compression();
        private Duration maxStitchTime = defaults.maxStitchTime();
        private long maxMemory = defaults.maxMemory();
        private long maxDisk = defaults.maxDisk();
        private Path spillDirectory = defaults.spillDirectory();
        private @Nullable ChunkStore store;
        private @Nullable SqsOffload offload;

        private Builder() {}

        /** Sets the largest payload to send or to stitch. The default is 128 MiB. */
        public Builder maxPayloadSize(int bytes) {
            maxPayloadSize = (int) within("maxPayloadSize", bytes, 1, Integer.MAX_VALUE - 8);
            return this;
        }

        /** Sets the largest message to send, from 1 KiB to the default of 1 MiB. A queue's own lower limit is found without it. */
        public Builder maxMessageSize(int bytes) {
            maxMessageSize = (int) within("maxMessageSize", bytes, MessageSize.MIN, MessageSize.MAX);
            return this;
        }

        /** Sets the compression of oversized payloads. The default is zstd, and receivers read either kind. */
        public Builder compression(Compression compression) {
            this.compression = requireNonNull(compression, "compression");
            return this;
        }

        /** Sets how long a payload may wait for its next chunk before it is handed back to SQS. The default is 5 minutes. */
        public Builder maxStitchTime(Duration time) {
            maxStitchTime = Checks.positive("maxStitchTime", time);
            return this;
        }

        /** Sets the heap for held chunks and for payloads that are not yet deleted. The default is a third of the heap. */
        public Builder maxMemory(long bytes) {
            maxMemory = within("maxMemory", bytes, 1024, Runtime.getRuntime().maxMemory());
            return this;
        }

        /** Sets the disk space for chunks that do not fit on the heap. The default is 4 GiB, and 0 writes no file. */
        public Builder maxDisk(long bytes) {
            maxDisk = within("maxDisk", bytes, 0, Long.MAX_VALUE / 2);
            return this;
        }

        /** Sets where those chunks go. The default is the JVM's temporary directory. */
        public Builder spillDirectory(Path directory) {
            if (Files.exists(directory) && !(Files.isDirectory(directory) && Files.isWritable(directory))) {
                throw new IllegalArgumentException(
                        "spillDirectory must be a directory that the program can write to, but is " + directory);
            }
            spillDirectory = directory;
            return this;
        }

        /** Keeps parts in a store that all consumers of a queue share. By default they stay on the queue. */
        public Builder store(ChunkStore store) {
            this.store = requireNonNull(store, "store");
            return this;
        }

        /** Puts payloads that stay large in a bucket, and reads those that others have put there. By default there is none. */
        public Builder offload(SqsOffload offload) {
            this.offload = requireNonNull(offload, "offload");
            return this;
        }

        /** Returns a new {@link ChunkedSqs}, which has threads of its own until it is closed. */
        public ChunkedSqs build() {
            Limits limits = new Limits(
                    maxStitchTime,
                    defaults.maxPendingPayloads(),
                    maxMemory,
                    maxDisk,
                    spillDirectory,
                    defaults.maxRequestsInFlight(),
                    0,
                    0);
            Policy policy = new Policy(
                    true,
                    compression,
                    maxPayloadSize,
                    null,
                    null,
                    offload == null ? null : offload.settings(),
                    Encryption.NONE);
            ChunkStore chosen = store;
            return new ChunkedSqs(
                    new ChunkRuntime(
                            limits,
                            queue -> policy,
                            Retention.DEFAULT,
                            () -> chosen,
                            offload == null ? Optionals.NONE : offload.optionals(),
                            Clock.systemUTC()),
                    maxMessageSize);
        }

        private static long within(String name, long bytes, long least, long most) {
            if (bytes < least || bytes > most) {
                throw new IllegalArgumentException(
                        name + " must be from " + least + " to " + most + " bytes, but is " + bytes);
            }
            return bytes;
        }
    }
}

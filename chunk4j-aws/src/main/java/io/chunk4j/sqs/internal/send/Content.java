package io.chunk4j.sqs.internal.send;

import static java.util.Objects.requireNonNull;

import io.chunk4j.aws.internal.JsonGrowth;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.format.Room;
import io.chunk4j.internal.pipeline.Outgoing;
import io.chunk4j.internal.pipeline.Packer;
import io.chunk4j.internal.pipeline.Route;
import java.io.InputStream;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** What one message is to carry, packed afresh for each attempt at a smaller size. The sending thread uses it. */
interface Content {
    /** Packs it. {@code earlier} is the last attempt's result, which is still open. */
    Outgoing pack(Route route, Room room, @Nullable Outgoing earlier);

    /** Returns its SHA-256, once it has been packed. */
    byte[] sha256();

    /** Returns how much longer its own text gets in a request. */
    double growth();

    record OfBytes(Packer packer, byte[] payload) implements Content {
        @Override
        public Outgoing pack(Route route, Room room, @Nullable Outgoing earlier) {
            return packer.pack(route, payload, room);
        }

        @Override
        public byte[] sha256() {
            return Texts.newSha256().digest(payload);
        }

        @Override
        public double growth() {
            return JsonGrowth.of(payload);
        }
    }

    /** The digest is null if nobody will ask for it. */
    record OfStream(
            Packer packer, InputStream source, @Nullable MessageDigest digest) implements Content {
        @Override
        public Outgoing pack(Route route, Room room, @Nullable Outgoing earlier) {
            return earlier != null
                    ? packer.repack(route, earlier, room)
                    : packer.pack(route, digest == null ? source : new DigestInputStream(source, digest), room);
        }

        @Override
        public byte[] sha256() {
            return requireNonNull(digest).digest();
        }

        @Override
        public double growth() {
            return 1;
        }
    }
}

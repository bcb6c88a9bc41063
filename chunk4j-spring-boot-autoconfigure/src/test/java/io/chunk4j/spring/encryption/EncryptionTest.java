package io.chunk4j.spring.encryption;

import static io.chunk4j.spring.support.Payloads.KIB;
import static io.chunk4j.spring.support.Payloads.MIB;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.crypto.tink.KeysetHandle;
import com.google.crypto.tink.RegistryConfiguration;
import com.google.crypto.tink.streamingaead.PredefinedStreamingAeadParameters;
import com.google.crypto.tink.streamingaead.StreamingAeadConfig;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.jms.JmsApp;
import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.rig.Calls;
import io.chunk4j.spring.rig.Link;
import io.chunk4j.spring.rig.Logs;
import io.chunk4j.spring.rig.Tampering;
import io.chunk4j.spring.rig.TestBucket;
import io.chunk4j.spring.rig.TestKeys;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsTest;
import io.chunk4j.spring.sqs.SqsTestBase;
import io.chunk4j.spring.sqs.TestQueue;
import io.chunk4j.spring.support.Payloads;
import io.chunk4j.wire.Envelope;
import jakarta.jms.BytesMessage;
import jakarta.jms.JMSException;
import jakarta.jms.TextMessage;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.messaging.support.MessageBuilder;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;

/** What somebody who can read and write the broker, but has no key, can learn and can have delivered. */
@Execution(ExecutionMode.CONCURRENT)
class EncryptionTest extends SqsTestBase {
    private static final String WORD = "TOPSECRET";
    private static final String REQUIRED = "chunk4j.encryption.required=true";
    /** Compression would hide the word by itself. */
    private static final List<String> BARE = List.of("chunk4j.compression=none", SMALL_CHUNKS, JmsApp.SMALL_CHUNKS);

    private final Calls calls = new Calls();

    private static byte[] secrets(int size) {
        return (WORD + " ").repeat(size / 10).getBytes(UTF_8);
    }

    private static void assertHidden(byte[] bytes) {
        // An array travels in base64 on SQS, in which nine letters and a space recur every 30 bytes.
        assertThat(new String(bytes, ISO_8859_1).contains(WORD)
                        || new String(bytes, ISO_8859_1)
                                .contains(Base64.getEncoder().encodeToString(WORD.getBytes(UTF_8))))
                .as("shows the plain text")
                .isFalse();
    }

    @ParameterizedTest
    @EnumSource
    void nothingInClearReachesTheBrokerTheBucketOrTheDisk(Link.Kind kind, @TempDir Path spill) throws Exception {
        Link link = closeAfterwards(new Link(kind));
        TestBucket bucket = closeAfterwards(new TestBucket());
        Logs logs = closeAfterwards(new Logs());
        SqsApp chopping = link.start(TestKeys.active("a"), BARE);
        SqsApp offloading = link.start(TestKeys.active("a"), BARE, bucket.parts());
        link.send(chopping, secrets(20));
        link.send(chopping, secrets(30 * KIB));
        link.send(offloading, secrets(40 * KIB));
        link.stream(offloading, new ByteArrayResource(secrets(5 * MIB)));
        link.stream(
                link.start(TestKeys.active("a"), "chunk4j.compression=none"),
                new ByteArrayResource(secrets(1200 * KIB)));

        link.rewrite(chunks -> {
            chunks.forEach(chunk -> assertHidden(chunk.toBytes()));
            assertThat(chunks)
                    .allMatch(chunk -> "a".equals(chunk.manifest().keyId())
                            && chunk.manifest().checksum() == 0);
            return chunks;
        });
        assertThat(bucket.keys()).hasSize(2).allSatisfy(key -> assertHidden(bucket.read(key)));
        List<Long> onDisk = new CopyOnWriteArrayList<>();
        Calls looking = new Calls(call -> onDisk.add(hiddenBytesIn(spill)));
        link.start(
                TestKeys.active("a"),
                REQUIRED,
                bucket.parts(),
                new Calls.OfStream(looking),
                "chunk4j.stitch.spill-directory=" + spill,
                "chunk4j.stitch.max-memory=1MB");

        assertThat(looking.await(5))
                .containsExactlyInAnyOrderElementsOf(Calls.of(
                        secrets(20), secrets(30 * KIB), secrets(40 * KIB), secrets(5 * MIB), secrets(1200 * KIB)));
        assertThat(!Files.isDirectory(OPEN_FILES) || Collections.max(onDisk) > 5 * MIB)
                .as("the stream's file was looked at")
                .isTrue();
        link.awaitNothingLeft();
        assertThat(logs.about(WORD)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                ",\"Message\":\"forged\"",
                ",\"amount\":{\"a\":[9]}",
                ",\"Subject\":\"again\"",
                "} {\"amount\":9"
            })
    void aNotificationAroundAnEncryptedMessageBringsNoFieldOfItsOwn(String added) {
        Link link = closeAfterwards(new Link(Link.Kind.SQS, 120, 1));
        SqsApp app = link.start(TestKeys.active("a"), REQUIRED);
        link.send(app, WORD);
        String encrypted = take(TestQueue.plainClient(), link.queue).body();
        String notification =
                "{\"Type\":\"Notification\",\"Message\":\"%s\",\"Subject\":\"\\\"About\\\"\",\"MessageAttributes\":{\"a\":{\"Value\":\"b\"}}%s}";

        link.queue.put(notification.formatted(encrypted, added));

        assertThat(take(app.syncClient(), link.queue).body()).isEqualTo(notification.formatted(WORD, ""));
    }

    /** A stream's file has no name on Linux, and can be reached only through here. */
    private static final Path OPEN_FILES = Path.of("/proc/self/fd");

    /** Checks the files in a directory, and returns their size. */
    private static long hiddenBytesIn(Path directory) throws IOException {
        long size = 0;
        List<File> files = new ArrayList<>(
                List.of(Objects.requireNonNullElse(OPEN_FILES.toFile().listFiles(), new File[0])));
        for (File folder : directory.toFile().listFiles()) {
            files.addAll(List.of(Objects.requireNonNullElse(folder.listFiles(), new File[0])));
        }
        for (File file : files) {
            try {
                if (file.toPath().startsWith(directory)
                        || Files.readSymbolicLink(file.toPath())
                                .toString()
                                .startsWith(directory.resolve("chunk4j-stream").toString())) {
                    byte[] bytes = Files.readAllBytes(file.toPath());
                    assertHidden(bytes);
                    size += bytes.length;
                }
            } catch (NoSuchFileException gone) {
                // Another payload has been delivered meanwhile.
            }
        }
        return size;
    }

    @ParameterizedTest
    @EnumSource(names = {"SQS", "CLASSIC"})
    void messagesUnderEveryKeyAndUnderNoneAreReadAfterARotation(Link.Kind kind) {
        Link link = closeAfterwards(new Link(kind));
        link.send(link.start(), "before any key");
        link.send(link.start(TestKeys.active("old")), "under the old key");

        link.send(link.start(TestKeys.active("new", "old"), new Calls.OfText(calls)), "under the new key");

        assertThat(calls.await(3))
                .containsExactlyInAnyOrderElementsOf(
                        Calls.of("before any key", "under the old key", "under the new key"));
        link.awaitNothingLeft();
    }

    enum Attack {
        UNKNOWN_KEY,
        WRONG_KEY,
        CHANGED_BYTE,
        SWAPPED_CHUNKS,
        CUT_STREAM
    }

    static Stream<Arguments> attacks() {
        return Stream.of(Attack.values())
                .flatMap(attack ->
                        Stream.of(Arguments.of(Link.Kind.SQS, attack), Arguments.of(Link.Kind.ARTEMIS, attack)));
    }

    @ParameterizedTest
    @MethodSource("attacks")
    void whatIsNotAuthenticIsKeptAndReachesNoListener(Link.Kind kind, Attack attack) throws JMSException {
        Link link = closeAfterwards(new Link(kind, 2, 1));
        SqsApp sender = link.start(TestKeys.active("a"), BARE);
        link.send(sender, "a".repeat(40 * KIB));
        link.send(sender, "b".repeat(40 * KIB));
        long chunkCount = link.awaitChunks();
        link.rewrite(chunks ->
                chunks.stream().map(chunk -> tamper(attack, chunk, chunks)).toList());

        SqsApp consumer = link.start(
                new Calls.OfText(calls),
                switch (attack) {
                    case UNKNOWN_KEY -> TestKeys.active("b");
                    case WRONG_KEY -> List.of("chunk4j.encryption.keys.a=" + TestKeys.secret("b"));
                    default -> TestKeys.active("a");
                });

        patiently().until(() -> link.deadLetters() >= 2 && link.depth() + link.deadLetters() == chunkCount);
        assertThat(consumer.reported(TransportEvent.Corrupt.class).toString())
                .contains(
                        attack == Attack.UNKNOWN_KEY
                                ? "Set chunk4j.encryption.keys.a"
                                : "does not decrypt with the key 'a'");
        assertThat(calls.started()).isZero();
    }

    private static Envelope tamper(Attack attack, Envelope chunk, List<Envelope> all) {
        Manifest was = chunk.manifest();
        return switch (attack) {
            case UNKNOWN_KEY, WRONG_KEY -> chunk;
            case CHANGED_BYTE -> chunk.index() == 1 ? Tampering.flipped(chunk) : chunk;
            // All of them, so that the cipher text is sound and only its payload is another.
            case SWAPPED_CHUNKS ->
                Tampering.withData(
                        chunk,
                        Tampering.data(all.stream()
                                .filter(other -> other.index() == chunk.index()
                                        && !other.manifest().id().equals(was.id()))
                                .findAny()
                                .orElseThrow()));
            case CUT_STREAM -> {
                // At the end of the second segment, with the sizes that go with that.
                long kept = 32 * KIB;
                long before = all.stream()
                        .filter(other -> other.manifest().equals(was) && other.index() < chunk.index())
                        .mapToLong(Envelope::dataSize)
                        .sum();
                yield Envelope.of(
                        Manifest.of(was.id(), was.count(), false, kept - 40 - 2 * 16, kept, 0, false, "a", null),
                        chunk.index(),
                        Slice.of(Arrays.copyOf(
                                Tampering.data(chunk), (int) Math.max(0, Math.min(chunk.dataSize(), kept - before)))));
            }
        };
    }

    @ParameterizedTest
    @EnumSource(names = {"SQS", "CLASSIC", "ARTEMIS"})
    void plainMessagesAreKeptFromAListenerThatRequiresEncryptionUnlessItsDestinationIsExempt(Link.Kind kind)
            throws JMSException {
        Link link = closeAfterwards(new Link(kind, 3, 1));
        TestBucket bucket = closeAfterwards(new TestBucket());
        String own = "chunk4j.destinations[" + link.name + "].";
        SqsApp plain = link.start(
                TestKeys.active("a"),
                own + "encryption.active-key=",
                BARE,
                bucket.parts(),
                own + "format=extended-client");
        String offloaded = "x".repeat(20 * KIB);
        link.send(plain, "plain");
        link.send(plain, offloaded);

        try (SqsApp strict = link.start(TestKeys.active("a"), REQUIRED, bucket.parts(), new Calls.OfText(calls))) {
            link.send(strict, "sealed");
            patiently().until(() -> link.deadLetters() == 2 && link.depth() == 0);
            assertThat(calls.digests()).isEqualTo(Calls.of("sealed"));
            assertThat(strict.reported(TransportEvent.Corrupt.class))
                    .allMatch(refusal -> refusal.reason().contains("is not encrypted"));
        }

        if (kind.isJms()) {
            link.broker.move(JmsBroker.deadLetters(link.name), link.name);
        } else {
            link.deadLetterQueue.redriveTo(link.queue);
        }
        link.start(
                TestKeys.active("a"),
                REQUIRED,
                own + "encryption.required=false",
                bucket.parts(),
                new Calls.OfText(calls));
        assertThat(calls.await(3)).containsExactlyInAnyOrderElementsOf(Calls.of("sealed", "plain", offloaded));
    }

    @SqsTest
    void theSameContentIsDeduplicatedUnderAnIdThatDoesNotShowIt() {
        Link link = closeAfterwards(new Link(Link.Kind.FIFO));
        SqsApp app = link.start(TestKeys.active("a"), new Calls.OfStream(calls));
        byte[] stream = new byte[MIB];

        for (int i = 0; i < 2; i++) {
            link.send(app, "same");
            link.stream(app, new ByteArrayResource(stream));
        }
        link.send(app, "last");

        assertThat(calls.await(3)).isEqualTo(Calls.of("same", stream, "last"));
        assertThat(link.wire.requests(SendMessageRequest.class))
                .extracting(SendMessageRequest::messageDeduplicationId)
                .doesNotContain(Texts.sha256("same".getBytes(UTF_8)), Texts.sha256(stream));
    }

    @SqsTest
    void aBatchOfSmallMessagesIsStillOneRequest() {
        Link link = closeAfterwards(new Link(Link.Kind.SQS));
        SqsApp app = link.start(TestKeys.active("a"), REQUIRED, new Calls.OfText(calls));
        List<String> bodies = IntStream.range(0, 10).mapToObj(i -> WORD + i).toList();

        assertThat(app.template()
                        .sendMany(
                                link.name,
                                bodies.stream()
                                        .map(body ->
                                                MessageBuilder.withPayload(body).build())
                                        .toList())
                        .successful())
                .hasSize(10);

        assertThat(calls.await(10)).containsExactlyInAnyOrderElementsOf(Calls.of(bodies.toArray()));
        assertThat(link.wire.requests(SendMessageBatchRequest.class))
                .singleElement()
                .satisfies(batch -> assertThat(batch.entries())
                        .noneMatch(entry -> entry.messageBody().contains(WORD)));
    }

    @ParameterizedTest
    @EnumSource(names = {"CLASSIC", "ARTEMIS"})
    void everyKindOfJmsMessageKeepsItsKind(Link.Kind kind) throws JMSException {
        Link link = closeAfterwards(new Link(kind));
        JmsTemplate jms = link.start(TestKeys.active("a"), REQUIRED).bean(JmsTemplate.class);

        jms.send(link.name, session -> {
            jakarta.jms.Message ping = session.createMessage();
            ping.setIntProperty("n", 7);
            return ping;
        });
        jms.send(link.name, session -> session.createTextMessage());
        List<Object> bodies = List.of("", Map.of("k", 1), new byte[0]);
        bodies.forEach(body -> jms.convertAndSend(link.name, body));

        assertThat(jms.receive(link.name))
                .isNotInstanceOf(BytesMessage.class)
                .satisfies(ping -> assertThat(ping.getIntProperty("n")).isEqualTo(7));
        assertThat(((TextMessage) jms.receive(link.name)).getText()).isNull();
        bodies.forEach(body -> assertThat(jms.receiveAndConvert(link.name)).isEqualTo(body));
    }

    @SqsTest
    void keysCanComeFromAKeysetBean() throws GeneralSecurityException {
        StreamingAeadConfig.register();
        KeysetHandle keyset = KeysetHandle.generateNew(
                PredefinedStreamingAeadParameters.AES256_GCM_HKDF_4KB, RegistryConfiguration.get());
        Link link = closeAfterwards(new Link(Link.Kind.SQS));
        link.start(keyset, REQUIRED, new Calls.OfText(calls));
        String large = Payloads.randomText(1, 2 * MIB);

        link.send(link.start(keyset, "chunk4j.encryption.active-key=primary"), large);

        assertThat(calls.await(1)).isEqualTo(Calls.of(large));
    }
}

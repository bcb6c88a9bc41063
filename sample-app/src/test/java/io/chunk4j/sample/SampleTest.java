package io.chunk4j.sample;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.awspring.cloud.sqs.listener.interceptor.MessageInterceptor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.context.annotation.Bean;
import org.springframework.messaging.Message;
import org.springframework.messaging.support.MessageBuilder;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.ActiveProfiles;
import tools.jackson.databind.json.JsonMapper;

@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT, properties = "sample.max-size=3MB")
@ActiveProfiles("web")
@ExtendWith(OutputCaptureExtension.class)
@DirtiesContext
class SampleTest {

    private static final int LIMIT = 3 << 20;
    private static final byte[] TO_BE_DAMAGED = "changed on the way".getBytes(UTF_8);
    private static final String FORM = "application/x-www-form-urlencoded";

    @TestConfiguration
    static class Fault {
        @Bean
        MessageInterceptor<Object> damageOneFile() {
            return new MessageInterceptor<>() {
                @Override
                public Message<Object> intercept(Message<Object> message) {
                    if (!(message.getPayload() instanceof InputStream file)) {
                        return message;
                    }
                    byte[] bytes = readAll(file);
                    if (Arrays.equals(bytes, TO_BE_DAMAGED)) {
                        bytes[0]++;
                    }
                    return MessageBuilder.createMessage(new ByteArrayInputStream(bytes), message.getHeaders());
                }
            };
        }
    }

    private static byte[] readAll(InputStream file) {
        try {
            return file.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private final HttpClient http = HttpClient.newHttpClient();

    @LocalServerPort
    int port;

    @Autowired
    Transfers transfers;

    @Autowired
    Parcels parcels;

    @Autowired
    JsonMapper json;

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(names = {"SQS", "FIFO", "JMS"})
    void aFileAtTheLimitArrivesInChunksAndAgainAfterTheListenerFails(Route route) throws Exception {
        byte[] file = new byte[LIMIT];
        new Random(1).nextBytes(file);

        Report report = report(post("/send/" + route + "?failOnce=true", FORM, file));

        assertThat(report.receivedSha256()).isEqualTo(Transfer.sha256(file));
        assertThat(report.deliveries()).isEqualTo(2);
        assertThat(report.chunks()).isGreaterThan(3).isLessThanOrEqualTo(report.chunksArrived());
        assertThat(report.wireSize()).isBetween((long) LIMIT, LIMIT * 3L / 2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a=1&b=%zz\r\n\0é"})
    void aSmallFileOfAnyContentAndNameIsSentUntouched(String content) throws Exception {
        String name = "../<b>\"Grüße\" 你好 & ${x}\n.txt";
        byte[] file = content.getBytes(ISO_8859_1);

        Report report = report(post("/send/sqs?name=" + URLEncoder.encode(name, UTF_8), FORM, file));

        assertThat(report.name()).isEqualTo(name);
        assertThat(report.receivedSha256()).isEqualTo(Transfer.sha256(file));
        assertThat(report.chunks()).isZero();
    }

    @Test
    void aFileOverTheLimitGoesThroughTheBucketEncrypted() throws Exception {
        byte[] file = new byte[2 * LIMIT];
        new Random(1).nextBytes(file);

        Report report = report(post("/send/bucket?encrypt=true", FORM, file));

        assertThat(report.receivedSha256()).isEqualTo(Transfer.sha256(file));
        assertThat(report.way()).isEqualTo(Report.Way.OBJECT);
        assertThat(demo(Files.write(folder.resolve("file"), file))).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void withEncryptionEvenASmallFileIsInAnEnvelope(Route route) throws Exception {
        assertThat(report(post("/send/" + route + "?encrypt=true", FORM, new byte[10]))
                        .way())
                .isEqualTo(Report.Way.ONE_MESSAGE);
    }

    @Test
    void theHashIsSha256() throws Exception {
        assertThat(report(post("/send/jms", FORM, "abc".getBytes(UTF_8))).receivedSha256())
                .isEqualTo("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    }

    @Test
    void generatedJsonShrinksToOneChunk() throws Exception {
        Report report = report(post("/send/fifo/json?size=2MB", FORM, new byte[0]));

        assertThat(report.size()).isBetween(2L << 20, (2L << 20) + 200);
        assertThat(report.chunks()).isOne();
        assertThat(report.wireSize()).isLessThan(report.size() / 3);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "/send/sqs                 | text/plain          | 3145729 | 413 | at most 3,145,728 bytes",
                "/send/jms/random?size=9GB | text/plain          | 0       | 413 | sample.max-size",
                "/send/jms/json?size=lots  | text/plain          | 0       | 400 | such as 20MB",
                "/send/kafka               | text/plain          | 1       | 400 | sqs, fifo, jms or bucket",
                "/send/sqs                 | multipart/form-data | 1       | 400 | --data-binary"
            })
    void aRefusalSaysWhy(String path, String type, int size, int status, String reason) throws Exception {
        HttpResponse<String> reply = post(path, type, new byte[size]);

        assertThat(reply.statusCode()).isEqualTo(status);
        assertThat(reply.body()).contains(reason);
    }

    @Test
    void theDemoSendsAUsersFileThroughEveryQueue(CapturedOutput output) throws Exception {
        byte[] utf16 = "Grüße\r\n".repeat(100_000).getBytes(UTF_16);

        assertThat(demo(Files.write(folder.resolve("my file.txt"), utf16))).isZero();
        assertThat(output.getOut().lines())
                .filteredOn(
                        line -> line.endsWith("match " + Transfer.sha256(utf16).substring(0, 12)))
                .hasSize(4);
    }

    @Test
    void theDemoFailsOnAMismatch(CapturedOutput output) throws IOException {
        assertThat(demo(Files.write(folder.resolve("file"), TO_BE_DAMAGED))).isOne();
        assertThat(output).contains("MISMATCH: sent " + Transfer.sha256(TO_BE_DAMAGED));
    }

    @Test
    void theDemoNamesAFileThatItCannotRead(CapturedOutput output) {
        assertThat(demo(folder.resolve("absent"))).isEqualTo(2);
        assertThat(output).contains("Cannot read sample.file: " + folder.resolve("absent"));
    }

    private int demo(Path file) {
        return new Demo(transfers, parcels, file.toString()).run();
    }

    private HttpResponse<String> post(String path, String type, byte[] body) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .header("Content-Type", type)
                .POST(HttpRequest.BodyPublishers.ofByteArray(body))
                .build();
        return http.send(request, HttpResponse.BodyHandlers.ofString());
    }

    private Report report(HttpResponse<String> reply) {
        assertThat(reply.statusCode()).as(reply.body()).isEqualTo(200);
        return json.readValue(reply.body(), Report.class);
    }
}

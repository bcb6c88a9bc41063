package io.chunk4j.spring.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.mock.env.MockEnvironment;

class PropertyWarningsTest {

    /** A setting that begins with a capital is an environment variable, and outranks the others. */
    private static Set<String> warnings(String... settings) {
        Map<String, Object> variables = new HashMap<>();
        Map<String, Object> file = new HashMap<>();
        for (String setting : settings) {
            String[] pair = setting.split("=", 2);
            (Character.isUpperCase(setting.charAt(0)) ? variables : file).put(pair[0], pair[1]);
        }
        MockEnvironment environment = new MockEnvironment();
        environment.getPropertySources().addLast(new SystemEnvironmentPropertySource("systemEnvironment", variables));
        environment.getPropertySources().addLast(new MapPropertySource("file", file));
        ConfigurationPropertySources.attach(environment);
        return PropertyWarnings.of(environment);
    }

    @ParameterizedTest
    @CsvSource({
        "chunk4j.store.typ, chunk4j.store.type",
        "chunk4j.enable, chunk4j.enabled",
        "chunk4j.stitch.max.time, chunk4j.stitch.max-time",
        "chunk4j.store.jdbc.timeOuts, chunk4j.store.jdbc.timeout",
        "chunk4j.destinations[orders.fifo].chopp, chunk4j.destinations[orders.fifo].chop",
        "chunk4j.destinations[a].fairness.max-client, chunk4j.destinations[a].fairness.max-clients",
        "chunk4j.destinations.orders.fifo.chop, chunk4j.destinations[orders.fifo].chop",
        "chunk4j.destination[Orders].chop, chunk4j.destinations[Orders].chop",
        "CHUNK4J_STORE_TYP, chunk4j.store.type"
    })
    void anUnknownKeyNamesTheNearestAndItsSourceButNotItsValue(String key, String nearest) {
        assertThat(warnings(key + "=secret"))
                .singleElement()
                .asString()
                .contains("has no effect", "The nearest is " + nearest + ". ", key)
                .doesNotContain("secret");
    }

    @ParameterizedTest
    @CsvSource({
        "chunk4j.stitch.max-time=300, chunk4j.stitch.max-time, 300 milliseconds",
        "chunk4j.store.redis.timeout=${unset:10}, chunk4j.store.redis.timeout, 10 milliseconds",
        "chunk4j.maxPayloadSize=128, chunk4j.max-payload-size, 128 bytes",
        "CHUNK4J_STITCH_MAX_DISK=4, chunk4j.stitch.max-disk, 4 bytes",
        "chunk4j.destinations[A_b.fifo].max-message-size=2048, chunk4j.destinations[A_b.fifo].max-message-size, 2048 bytes",
        "CHUNK4J_DESTINATIONS_Q_MAXPAYLOADSIZE=9, chunk4j.destinations.q.max-payload-size, 9 bytes"
    })
    void aNumberWithoutAUnitSaysWhichWasTaken(String setting, String key, String taken) {
        assertThat(warnings(setting)).singleElement().asString().contains(key + " has no unit", taken);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "chunk4j.stitch.maxTime=5m",
                "chunk4j.stitch.max_time=PT5M",
                "chunk4j.stitch.max-disk=0",
                "chunk4j.stitch.max-pending-payloads=300",
                "chunk4j.destinations[orders.fifo].chop=false",
                "chunk4j.destinations.[a/b c-D].fairness.maxClients=3",
                "chunk4j.destinations.My_queue-1.stitchIn=store",
                "chunk4j.destinations.0.chop=false",
                "chunk4j.destinations=",
                "chunk4j.destinations[orders]=",
                "chunk4j.store.jdbc=",
                "chunk4jx.anything=1",
                "CHUNK4J_STITCH_MAXTIME=5m",
                "CHUNK4J_STITCH_MAX_TIME=5m",
                "CHUNK4J_DESTINATIONS_ORDERS_MAX_MESSAGE_SIZE=2KB",
                "CHUNK4J_DESTINATIONS_ORDERS_FAIRNESS_MAXCLIENTS=2",
                "CHUNK4J_VERSION=1",
                "CHUNK4J_SERVICE_HOST=localhost",
                "CHUNK4J_PORT_8080_TCP_PORT=8080"
            })
    void whatIsRightOrNotMeantForUsGetsNoWarning(String setting) {
        assertThat(warnings(setting)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "chunk4j.encryption.activ-key, chunk4j.encryption.active-key",
        "chunk4j.encrytion.required, chunk4j.encryption.required",
        "chunk4j.destinations[a].encryption.require, chunk4j.destinations[a].encryption.required",
        "CHUNK4J_ENCRYPTION_ACTIVEKY, chunk4j.encryption.active-key"
    })
    void aMisspeltSwitchForEncryptionIsAnError(String key, String meant) {
        assertThatThrownBy(() -> warnings(key + "=secret"))
                .hasMessageContaining("Spell it " + meant)
                .hasMessageNotContaining("secret");
    }

    @Test
    void aValueThatIsOverriddenIsNotJudged() {
        assertThat(warnings("chunk4j.stitch.max-time=300", "CHUNK4J_STITCH_MAXTIME=5m"))
                .isEmpty();
    }

    @Test
    void everyDocumentedKeyIsKnown() throws IOException {
        assertThat(Files.readAllLines(Path.of("../docs/properties.md")).stream()
                        .filter(line -> line.startsWith("| `chunk4j.") && !line.startsWith("| `chunk4j.destinations`"))
                        .map(line -> line.split("`", 3)[1]))
                .containsExactlyInAnyOrderElementsOf(PropertyKeys.general().keySet());
    }

    @Test
    void anApplicationLogsTheWarningsAndStarts() {
        List<String> logged = new ArrayList<>();
        Logger log = Logger.getLogger(PropertyWarnings.class.getName());
        log.setFilter(entry -> logged.add(entry.getLevel() + " " + entry.getMessage()));
        try {
            new ApplicationContextRunner()
                    .withConfiguration(AutoConfigurations.of(ChunkAutoConfiguration.class))
                    .withPropertyValues("chunk4j.store.typ=jdbc", "chunk4j.stitch.max-time=300")
                    .run(application -> assertThat(application).hasNotFailed());
        } finally {
            log.setFilter(null);
        }

        assertThat(logged)
                .anyMatch(line -> line.matches("WARNING .*chunk4j.store.typ .*chunk4j.store.type.*"))
                .anyMatch(line -> line.matches("WARNING .*chunk4j.stitch.max-time .*300 milliseconds.*"));
    }
}

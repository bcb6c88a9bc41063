package io.chunk4j.spring.encryption;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.autoconfigure.ChunkAutoConfiguration;
import io.chunk4j.spring.autoconfigure.ChunkObservabilityAutoConfiguration;
import io.chunk4j.spring.rig.Python;
import io.chunk4j.spring.rig.TestKeys;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.actuate.autoconfigure.context.properties.ConfigurationPropertiesReportEndpointAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.env.EnvironmentEndpointAutoConfiguration;
import org.springframework.boot.actuate.context.properties.ConfigurationPropertiesReportEndpoint;
import org.springframework.boot.actuate.env.EnvironmentEndpoint;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import tools.jackson.databind.json.JsonMapper;

class EncryptionSetupTest {
    private static final String SECRET = TestKeys.secret("a");

    private final ApplicationContextRunner application = new ApplicationContextRunner()
            .withConfiguration(
                    AutoConfigurations.of(ChunkAutoConfiguration.class, ChunkObservabilityAutoConfiguration.class));

    private static void assertStops(ApplicationContextRunner application, String fix) {
        application.run(context -> {
            StringWriter trace = new StringWriter();
            context.getStartupFailure().printStackTrace(new PrintWriter(trace));
            assertThat(trace.toString()).contains(fix).doesNotContain(SECRET.substring(0, 20));
        });
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "chunk4j.encryption.keys.a=%.40s | has 30 bytes",
                "chunk4j.encryption.keys.a=%s! | is not base64",
                "chunk4j.encryption.active-key=%s | one of [a]",
                "chunk4j.encryption.keys[%s]=a | 1 to 32 letters",
                "chunk4j.destinations[q].encryption.active-key=b | chunk4j.destinations[q].encryption.active-key is not the id of a key",
                "chunk4j.destinations[q].chop=false | encryption.active-key to nothing"
            })
    void aMistakeStopsStartUpWithItsFixAndShowsNoKey(String property, String fix) {
        assertStops(
                application
                        .withPropertyValues(TestKeys.active("a").toArray(String[]::new))
                        .withPropertyValues(property.replace("%.40s", SECRET.substring(0, 40))
                                .replace("[%s]", "[" + SECRET.replace("=", "") + "]")
                                .replace("%s", SECRET)),
                fix);
    }

    @Test
    void encryptionNeedsTinkAndAKey() {
        assertStops(
                application
                        .withPropertyValues("chunk4j.encryption.keys.a=" + SECRET)
                        .withClassLoader(new FilteredClassLoader("com.google.crypto")),
                "Add com.google.crypto.tink:tink");
        assertStops(application.withPropertyValues("chunk4j.encryption.required=true"), "has no key");
    }

    @Test
    void theActuatorHidesKeysEvenWhenItShowsValues() {
        application
                .withPropertyValues(
                        "chunk4j.encryption.keys.a=" + SECRET,
                        "chunk4j.encryption.active-key=a",
                        "management.endpoints.web.exposure.include=*",
                        "management.endpoint.env.show-values=always",
                        "management.endpoint.configprops.show-values=always")
                .withConfiguration(AutoConfigurations.of(
                        EnvironmentEndpointAutoConfiguration.class,
                        ConfigurationPropertiesReportEndpointAutoConfiguration.class))
                .run(context -> assertThat(Stream.of(
                                        context.getBean(EnvironmentEndpoint.class)
                                                .environment(null),
                                        context.getBean(ConfigurationPropertiesReportEndpoint.class)
                                                .configurationProperties())
                                .map(JsonMapper.shared()::writeValueAsString))
                        .allSatisfy(
                                report -> assertThat(report).contains("******").doesNotContain(SECRET)));
    }

    @Tag("python")
    @ParameterizedTest
    @ValueSource(strings = {"encrypted", "encrypted-parts"})
    void anotherLanguageDecryptsTheGoldenFiles(String name) throws Exception {
        Path golden = Path.of("../chunk4j-core/src/test/resources/golden/v2");

        assertThat(golden.resolve(name + "/payload"))
                .hasBinaryContent(Python.run("decrypt.py", golden.resolve("key"), golden.resolve(name)));
    }
}

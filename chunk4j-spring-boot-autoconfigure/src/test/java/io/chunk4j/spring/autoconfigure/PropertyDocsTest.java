package io.chunk4j.spring.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.settings.Limits;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.internal.settings.Retention;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class PropertyDocsTest {

    private static final Path PAGE = Path.of("../docs/properties.md");

    @Test
    void thePageListsExactlyThePropertiesOfTheIdeMetadata() throws IOException {
        JsonNode metadata = JsonMapper.shared()
                .readTree(Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json")));
        List<String> rows = new ArrayList<>();
        for (JsonNode property : metadata.get("properties")) {
            String byDefault = property.has("defaultValue")
                    ? "`" + property.get("defaultValue").asString() + "`"
                    : "";
            assertThat(property.has("description"))
                    .as("a description of %s", property.get("name"))
                    .isTrue();
            rows.add("| `%s` | %s | %s |"
                    .formatted(
                            property.get("name").asString(),
                            byDefault,
                            property.get("description").asString()));
        }

        assertThat(Files.readAllLines(PAGE).stream().filter(line -> line.matches("\\| `(chunk4j|management)\\..*")))
                .containsExactlyInAnyOrderElementsOf(rows);
    }

    @Test
    void thePageListsEveryOverride() throws IOException {
        Stream<String> overrides =
                PropertyKeys.ofDestination("").keySet().stream().map(key -> key.substring(1));
        assertThat(Files.readString(PAGE))
                .contains(overrides.map(name -> "| `" + name + "` |").toList());
    }

    @Test
    void theDefaultsAreTheCores() {
        Binder nothingSet = new Binder(new MapConfigurationPropertySource());
        ChunkProperties properties = nothingSet.bindOrCreate("chunk4j", ChunkProperties.class);

        assertThat(properties.limits()).isEqualTo(Limits.defaults());
        assertThat(properties
                        .policies(new Keys(Map.of(), new DefaultListableBeanFactory()))
                        .apply("any"))
                .isEqualTo(Policy.DEFAULT);
        assertThat(nothingSet
                        .bindOrCreate("chunk4j.store", StoreProperties.class)
                        .validRetention())
                .isEqualTo(Retention.DEFAULT);
    }
}

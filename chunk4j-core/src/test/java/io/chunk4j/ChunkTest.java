package io.chunk4j;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChunkTest {

    private final UUID id = new UUID(1, 2);

    @ParameterizedTest
    @CsvSource({"-1, 3", "3, 3", "0, 0", "0, -1"})
    void refusesAnIndexOutsideItsGroup(int index, int size) {
        assertThatThrownBy(() -> new Chunk(id, index, size, new byte[0]))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessage("Index %d is not within a group of %d chunks", index, size);
    }

    @Test
    void comparesContentAndNeverPrintsIt() {
        Chunk chunk = new Chunk(id, 0, 2, "secret".getBytes(UTF_8));

        assertThat(chunk)
                .isEqualTo(new Chunk(id, 0, 2, "secret".getBytes(UTF_8)))
                .hasSameHashCodeAs(new Chunk(id, 0, 2, "secret".getBytes(UTF_8)))
                .isNotEqualTo(new Chunk(id, 0, 2, "Secret".getBytes(UTF_8)))
                .isNotEqualTo(new Chunk(id, 1, 2, chunk.bytes()))
                .hasToString("Chunk[" + id + ", index 0 of 2, 6 bytes]");
    }

    @Test
    void survivesJavaSerialization() throws Exception {
        Chunk chunk = new Chunk(id, 1, 2, new byte[] {1, 2, 3});
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(chunk);
        }

        assertThat(new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject())
                .isEqualTo(chunk);
    }
}

package io.chunk4j.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.pipeline.Packer;
import io.chunk4j.testing.Samples;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextsTest {

    @Test
    void measuresAndEncodesTextAsTheJdkDoes() {
        byte[] bytes = Samples.UNICODE.of(new Random(1), 10_000);
        String text = new String(bytes, UTF_8);

        assertThat(Packer.utf8(text)).isEqualTo(bytes);
        assertThat(Texts.utf8Length(text)).isEqualTo(bytes.length);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a\ud83d", "a\ude00", "a\ud83db", "a\ude00\ud83d"})
    void refusesHalfASurrogatePair(String text) {
        assertThatThrownBy(() -> Packer.utf8(text))
                .isInstanceOf(ChunkException.class)
                .hasMessageContaining("unpaired surrogate at index 1");
    }

    @Test
    void quotesANameOnOneLine() {
        assertThat(Texts.quote("a'b\r\n../\u2028é")).isEqualTo("'a\\u0027b\\u000d\\u000a../\\u2028é'");
        assertThat(Texts.quote(null)).isEqualTo("(none)");
    }

    @Test
    void shortensALongNameBetweenCharacters() {
        assertThat(Texts.quote("a" + "😀".repeat(400))).isEqualTo("'a" + "😀".repeat(299) + "...'");
    }
}

package io.chunk4j.jms.internal.message;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SelectorsTest {

    @Test
    void aProvidersPrefixStaysAtTheStart() {
        assertThat(Selectors.and("a = 1", "hyphenated_props:b-c = 2"))
                .isEqualTo("hyphenated_props:(a = 1) AND (b-c = 2)");
    }

    @Test
    void anIdStaysText() {
        assertThat(Selectors.headOf("x' OR 'a' = 'a")).startsWith("chunk4j_id = 'x'' OR ''a'' = ''a' AND");
    }

    @Test
    void partsAreSelectedByTheStandInsForWhatOnlyTheHeadHas() {
        assertThat(Selectors.partsFor("JMSXGroupID = 'JMSXGroupID $1' OR JMSMessageID = 'it''s'"))
                .isEqualTo(
                        "(chunk4j_part IS NOT NULL) AND (chunk4j_JMSXGroupID = 'JMSXGroupID $1' OR chunk4j_head_id = 'it''s')");
    }

    @Test
    void aSelectorThatFindsEveryChunkIsLeftAlone() {
        assertThat(Selectors.withParts("colour = 'JMSMessageID'")).isEqualTo("colour = 'JMSMessageID'");
        assertThat(Selectors.withParts(null)).isNull();
    }
}

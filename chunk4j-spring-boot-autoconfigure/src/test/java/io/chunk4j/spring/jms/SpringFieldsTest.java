package io.chunk4j.spring.jms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.jms.internal.provider.SpringFields;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Fails when a version of Spring no longer has a private field that chunk4j reads. */
class SpringFieldsTest {

    private static final Map<SpringFields, String> TYPES = Map.of(
            SpringFields.CONNECTION_FACTORY, "ConnectionFactory",
            SpringFields.DEFAULT_CONTAINER_FACTORY, "JmsListenerContainerFactory",
            SpringFields.CLIENT_TEMPLATE, "JmsOperations",
            SpringFields.TRANSACTION_SESSIONS, "Deque",
            SpringFields.TARGET_FACTORY, "ConnectionFactory",
            SpringFields.JACKSON_3_MAPPER, "JsonMapper",
            SpringFields.JACKSON_2_MAPPER, "ObjectMapper");

    @ParameterizedTest
    @EnumSource
    void theFieldIsThereWithItsType(SpringFields field) throws ReflectiveOperationException {
        assertThat(Class.forName(field.className())
                        .getDeclaredField(field.fieldName())
                        .getType()
                        .getSimpleName())
                .isEqualTo(TYPES.get(field));
    }

    @Test
    void aMissingFieldIsASetUpErrorWithItsCure() {
        assertThatThrownBy(() -> SpringFields.CLIENT_TEMPLATE.read("not a client"))
                .hasMessageContaining("chunk4j.jms.enabled=false");
    }
}

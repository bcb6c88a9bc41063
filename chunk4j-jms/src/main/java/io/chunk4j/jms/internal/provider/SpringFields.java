package io.chunk4j.jms.internal.provider;

import io.chunk4j.internal.SetupException;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Every private field of Spring JMS that chunk4j needs, since it has no getter. */
public enum SpringFields {
    CONNECTION_FACTORY("config.AbstractJmsListenerContainerFactory", "connectionFactory"),
    DEFAULT_CONTAINER_FACTORY("config.JmsListenerEndpointRegistrar", "containerFactory"),
    /** Spring 6 does not have this class. */
    CLIENT_TEMPLATE("core.DefaultJmsClient", "jmsTemplate"),
    /** The only one whose content is changed. */
    TRANSACTION_SESSIONS("connection.JmsResourceHolder", "sessions"),
    TARGET_FACTORY("connection.TransactionAwareConnectionFactoryProxy", "targetConnectionFactory"),
    JACKSON_3_MAPPER("support.converter.JacksonJsonMessageConverter", "mapper"),
    JACKSON_2_MAPPER("support.converter.MappingJackson2MessageConverter", "objectMapper");

    private final String className;
    private final String fieldName;

    SpringFields(String className, String fieldName) {
        this.className = "org.springframework.jms." + className;
        this.fieldName = fieldName;
    }

    public String className() {
        return className;
    }

    public String fieldName() {
        return fieldName;
    }

    /** Tells whether an object is of exactly the class that has this field. */
    public boolean belongsTo(Object object) {
        return object.getClass().getName().equals(className);
    }

    /** Returns the field of an object of its class, or of a subclass. */
    public @Nullable Object read(Object object) {
        Class<?> type = object.getClass();
        while (type != null && !type.getName().equals(className)) {
            type = type.getSuperclass();
        }
        Field field = type == null ? null : ReflectionUtils.findField(type, fieldName);
        if (field == null) {
            throw new SetupException(
                    "chunk4j does not support this version of Spring JMS: " + className + " has no field " + fieldName
                            + ".",
                    "Upgrade chunk4j, or set chunk4j.jms.enabled=false.");
        }
        ReflectionUtils.makeAccessible(field);
        return ReflectionUtils.getField(field, object);
    }
}

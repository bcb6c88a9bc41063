package io.chunk4j.spring.internal.jms;

import io.chunk4j.internal.SetupException;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Reads the few fields of Spring JMS that have no getter. {@link JmsHints} lists them. */
public final class Fields {

    private Fields() {}

    public static @Nullable Object read(Object object, Class<?> declaringClass, String name) {
        Field field = ReflectionUtils.findField(declaringClass, name);
        if (field == null) {
            throw new SetupException(
                    "chunk4j does not support this version of Spring JMS: " + declaringClass.getName()
                            + " has no field " + name + ".",
                    "Upgrade chunk4j, or set chunk4j.jms.enabled=false.");
        }
        ReflectionUtils.makeAccessible(field);
        return ReflectionUtils.getField(field, object);
    }
}

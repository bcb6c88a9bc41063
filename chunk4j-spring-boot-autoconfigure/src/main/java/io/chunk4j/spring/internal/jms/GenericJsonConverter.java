package io.chunk4j.spring.internal.jms;

import static java.util.Objects.requireNonNull;

import io.chunk4j.jms.internal.provider.SpringFields;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.Session;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.jms.support.converter.MessageConversionException;
import org.springframework.jms.support.converter.MessageConverter;
import org.springframework.jms.support.converter.SmartMessageConverter;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Has Spring's JSON converter read a listener's generic type, such as {@code List<Order>}. By itself it reads the
 * sender's raw class, and so gives the listener a list of maps.
 */
public final class GenericJsonConverter implements SmartMessageConverter {

    /** The mappers of the converters for Jackson 3 and 2, neither of which need be there. */
    static final List<SpringFields> MAPPERS = List.of(SpringFields.JACKSON_3_MAPPER, SpringFields.JACKSON_2_MAPPER);

    private final SmartMessageConverter converter;
    private final Object javaType;
    private final Method read;

    private GenericJsonConverter(SmartMessageConverter converter, Object javaType, Method read) {
        this.converter = converter;
        this.javaType = javaType;
        this.read = read;
    }

    /** Returns a converter that reads the type. That is the given one, unless it is Spring's own and would fail to. */
    public static MessageConverter reading(ResolvableType type, MessageConverter converter) {
        SpringFields field = MAPPERS.stream()
                .filter(each -> each.belongsTo(converter))
                .findFirst()
                .orElse(null);
        if (field == null || !isDecidedByListener(type)) {
            return converter;
        }
        Object mapper = requireNonNull(field.read(converter));
        Method construct = ClassUtils.getMethod(mapper.getClass(), "constructType", Type.class);
        Object javaType = requireNonNull(
                ReflectionUtils.invokeMethod(construct, mapper, resolved(type).getType()));
        Method read = ReflectionUtils.findMethod(
                converter.getClass(), "convertToObject", Message.class, construct.getReturnType());
        if (read == null) {
            return converter;
        }
        ReflectionUtils.makeAccessible(read);
        return new GenericJsonConverter((SmartMessageConverter) converter, javaType, read);
    }

    /** For any other type the sender's class may be a subclass that the listener wants. */
    private static boolean isDecidedByListener(ResolvableType type) {
        Class<?> raw = type.toClass();
        return Stream.of(type.resolveGenerics(Object.class)).anyMatch(argument -> argument != Object.class)
                && (Collection.class.isAssignableFrom(raw)
                        || Map.class.isAssignableFrom(raw)
                        || Modifier.isFinal(raw.getModifiers()));
    }

    /** Replaces the type variables of a generic listener class. */
    private static ResolvableType resolved(ResolvableType type) {
        if (!type.hasGenerics() || type.getType() instanceof Class) {
            return ResolvableType.forClass(type.toClass());
        }
        return ResolvableType.forClassWithGenerics(
                type.toClass(),
                Stream.of(type.getGenerics())
                        .map(GenericJsonConverter::resolved)
                        .toArray(ResolvableType[]::new));
    }

    @Override
    public Object fromMessage(Message message) {
        try {
            return read.invoke(converter, message, javaType);
        } catch (ReflectiveOperationException e) {
            throw new MessageConversionException(
                    "Could not read the message as " + javaType, Objects.requireNonNullElse(e.getCause(), e));
        }
    }

    @Override
    public Message toMessage(Object object, Session session) throws JMSException {
        return converter.toMessage(object, session);
    }

    @Override
    public Message toMessage(Object object, Session session, @Nullable Object hint) throws JMSException {
        return converter.toMessage(object, session, hint);
    }
}

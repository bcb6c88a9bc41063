package io.chunk4j.spring.internal.listener;

import java.io.InputStream;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.SynthesizingMethodParameter;
import org.springframework.messaging.Message;
import org.springframework.messaging.MessageHeaders;
import org.springframework.messaging.handler.annotation.Payload;
import org.springframework.messaging.support.MessageHeaderAccessor;

/**
 * The type that a listener method wants its payload in, with its generics.
 *
 * @param hint the payload's parameter, nested as Spring's Jackson converters expect; null to leave the payload as text
 * @param batch whether the method takes a {@code List} of messages
 * @param bareCollection whether the payload is itself a collection parameter, which Spring Cloud AWS would take for a batch
 */
record SqsPayloadType(Class<?> type, @Nullable MethodParameter hint, boolean batch, boolean bareCollection) {

    static SqsPayloadType of(ListenerDefinition listener) {
        Method method = listener.declared();
        Class<?> beanClass = AopProxyUtils.ultimateTargetClass(listener.bean());
        List<MethodParameter> parameters = IntStream.range(0, method.getParameterCount())
                .mapToObj(index -> new SynthesizingMethodParameter(method, index).withContainingClass(beanClass))
                .toList();
        boolean batch =
                parameters.stream().anyMatch(parameter -> List.class.isAssignableFrom(parameter.getParameterType()));
        Optional<MethodParameter> payload = parameters.stream()
                .filter(parameter -> parameter.hasParameterAnnotation(Payload.class))
                .findFirst()
                .or(() ->
                        parameters.stream().filter(SqsPayloadType::mayBePayload).findFirst());
        if (payload.isEmpty()) {
            return new SqsPayloadType(String.class, null, batch, false);
        }
        ResolvableType type = ResolvableType.forMethodParameter(payload.get());
        MethodParameter hint = payload.get();
        if (batch) {
            type = type.getGeneric(0);
            hint = hint.nested();
        }
        boolean inMessage = Message.class.isAssignableFrom(type.toClass());
        if (inMessage) {
            type = type.getGeneric(0);
            // Spring's converters step into a parameter that is a Message by themselves.
            hint = batch ? hint.nested() : hint;
        }
        Class<?> raw = type.toClass();
        return new SqsPayloadType(
                raw,
                raw.isAssignableFrom(String.class) ? null : hint,
                batch,
                !batch && !inMessage && Collection.class.isAssignableFrom(raw));
    }

    boolean isStream() {
        return type == InputStream.class;
    }

    /** Other parameters are filled by a resolver of their own, which their annotation or their type selects. */
    private static boolean mayBePayload(MethodParameter parameter) {
        Class<?> type = parameter.getParameterType();
        boolean framework = type.getName().startsWith("io.awspring.")
                || type.getName().startsWith("software.amazon.")
                || type == MessageHeaders.class
                || MessageHeaderAccessor.class.isAssignableFrom(type);
        return !framework
                && Arrays.stream(parameter.getParameterAnnotations())
                        .map(Annotation::annotationType)
                        .map(Class::getName)
                        .noneMatch(name ->
                                name.startsWith("org.springframework.messaging.") || name.startsWith("io.awspring."));
    }
}

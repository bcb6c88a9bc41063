package io.chunk4j.spring.jms.differential;

import jakarta.jms.JMSException;
import jakarta.jms.TextMessage;
import java.lang.reflect.InvocationTargetException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.springframework.util.ClassUtils;

/** What a scenario saw, in words that do not depend on ids, names or time. */
final class Transcript {

    private final Map<String, String> lines = Collections.synchronizedMap(new LinkedHashMap<>());

    /** Runs a call and notes its result, or the class of what it threw. Tells whether it returned. */
    boolean note(String label, Callable<?> call) {
        try {
            lines.put(label, describe(call.call()));
            return true;
        } catch (Exception e) {
            Throwable thrown = e instanceof InvocationTargetException wrapped ? wrapped.getCause() : e;
            lines.put(label, "threw " + thrown.getClass().getName());
            return false;
        }
    }

    /** Replaces two lines by one, which says whether either has a text. */
    void keepOnlyWhether(String text, String label, String other) {
        lines.put(label, String.valueOf((lines.get(label) + lines.remove(other)).contains(text)));
    }

    static String describe(Object value) throws JMSException {
        if (value instanceof TextMessage text) {
            return "text " + text.getText() + (text.getJMSRedelivered() ? " again" : "");
        }
        if (value == null || value instanceof Number || value instanceof Boolean || value instanceof List) {
            return String.valueOf(value);
        }
        if (value instanceof String text) {
            return text.startsWith("ID:") ? "an id" : text;
        }
        return ClassUtils.getAllInterfacesAsSet(value).stream()
                .flatMap(type -> Stream.concat(Stream.of(type), Stream.of(type.getInterfaces())))
                .filter(type -> type.getName().startsWith("jakarta.jms."))
                .map(Class::getSimpleName)
                .distinct()
                .sorted()
                .toList()
                .toString();
    }

    /** Returns a line for each label under which another transcript differs from this one. */
    List<String> differencesOf(Transcript other) {
        return Stream.concat(lines.keySet().stream(), other.lines.keySet().stream())
                .distinct()
                .filter(label -> !Objects.equals(lines.get(label), other.lines.get(label)))
                .map(label -> label + ": " + lines.get(label) + " -> " + other.lines.get(label))
                .toList();
    }

    int size() {
        return lines.size();
    }
}

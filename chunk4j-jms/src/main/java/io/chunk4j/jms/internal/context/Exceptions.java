package io.chunk4j.jms.internal.context;

import io.chunk4j.jms.internal.provider.Failures;
import jakarta.jms.IllegalStateRuntimeException;
import jakarta.jms.InvalidSelectorException;
import jakarta.jms.InvalidSelectorRuntimeException;
import jakarta.jms.JMSException;
import jakarta.jms.JMSRuntimeException;
import jakarta.jms.MessageFormatException;
import jakarta.jms.MessageFormatRuntimeException;
import jakarta.jms.TransactionInProgressException;
import jakarta.jms.TransactionInProgressRuntimeException;
import jakarta.jms.TransactionRolledBackException;
import jakarta.jms.TransactionRolledBackRuntimeException;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;

/** Carries exceptions between the checked ones of sessions and the unchecked ones of contexts. */
final class Exceptions {

    private record Pair(
            Class<? extends JMSException> checked,
            Class<? extends JMSRuntimeException> unchecked,
            Function<String, JMSException> newChecked,
            Function<String, JMSRuntimeException> newUnchecked) {}

    /** The kinds that chunk4j catches or throws. */
    private static final List<Pair> PAIRS = List.of(
            new Pair(
                    jakarta.jms.IllegalStateException.class,
                    IllegalStateRuntimeException.class,
                    jakarta.jms.IllegalStateException::new,
                    IllegalStateRuntimeException::new),
            new Pair(
                    InvalidSelectorException.class,
                    InvalidSelectorRuntimeException.class,
                    InvalidSelectorException::new,
                    InvalidSelectorRuntimeException::new),
            new Pair(
                    MessageFormatException.class,
                    MessageFormatRuntimeException.class,
                    MessageFormatException::new,
                    MessageFormatRuntimeException::new),
            new Pair(
                    TransactionInProgressException.class,
                    TransactionInProgressRuntimeException.class,
                    TransactionInProgressException::new,
                    TransactionInProgressRuntimeException::new),
            new Pair(
                    TransactionRolledBackException.class,
                    TransactionRolledBackRuntimeException.class,
                    TransactionRolledBackException::new,
                    TransactionRolledBackRuntimeException::new),
            new Pair(JMSException.class, JMSRuntimeException.class, JMSException::new, JMSRuntimeException::new));

    private Exceptions() {}

    static JMSException checked(JMSRuntimeException failure) {
        Pair pair = PAIRS.stream()
                .filter(each -> each.unchecked().isInstance(failure))
                .findFirst()
                .orElseThrow();
        return Failures.linked(pair.newChecked().apply(String.valueOf(failure.getMessage())), failure);
    }

    /** Returns the provider's own exception, if the failure began as one. */
    static JMSRuntimeException unchecked(JMSException failure) {
        if (failure.getLinkedException() instanceof JMSRuntimeException original
                && Objects.equals(String.valueOf(original.getMessage()), failure.getMessage())) {
            return original;
        }
        Pair pair = PAIRS.stream()
                .filter(each -> each.checked().isInstance(failure))
                .findFirst()
                .orElseThrow();
        JMSRuntimeException converted = pair.newUnchecked().apply(String.valueOf(failure.getMessage()));
        converted.initCause(failure);
        return converted;
    }
}

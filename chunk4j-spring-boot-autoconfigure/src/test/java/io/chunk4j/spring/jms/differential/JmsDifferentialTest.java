package io.chunk4j.spring.jms.differential;

import static org.assertj.core.api.Assertions.assertThat;

import com.atomikos.jms.AtomikosConnectionFactoryBean;
import io.chunk4j.spring.JmsChunking;
import io.chunk4j.spring.jms.JmsApp;
import jakarta.jms.Connection;
import jakarta.jms.ConnectionFactory;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The same calls on small messages give the same results with the starter as without it. */
class JmsDifferentialTest {

    /** What docs/differences.md lists. A line must match one of these. */
    private static final List<Pattern> DOCUMENTED = Stream.of(
                    // What the provider refuses, and chunk4j allows.
                    "^CLASSIC.* receiveBody.*: threw java.lang.UnsupportedOperationException ->",
                    "^ARTEMIS . in a listener, JMSContext open createContext.*: threw .* -> \\[JMSContext]",
                    // What the specification asks of closed objects, and the provider does not do.
                    "^CLASSIC 0 in a listener, (Message|JMS)Consumer closed (getMessageListener|receive).* -> null",
                    "^QPID [13] JMSContext closed acknowledge.*: null -> threw jakarta.jms.IllegalStateRuntimeException",
                    // The redelivered flag of a message whose listener closed its consumer.
                    "^ARTEMIS [13] in a listener, (Message|JMS)Consumer close.* leaves: \\[text first, text last] -> \\[text first again, text last]")
            .map(Pattern::compile)
            .toList();

    @ParameterizedTest
    @CsvSource({"CLASSIC,1", "ARTEMIS,1"})
    void anAutomaticSessionIsAsWithoutTheStarter(Stack stack, int mode) throws Exception {
        compare(stack, mode);
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({
        "CLASSIC,0",
        "CLASSIC,2",
        "CLASSIC,3",
        "ARTEMIS,0",
        "ARTEMIS,2",
        "ARTEMIS,3",
        "QPID,0",
        "QPID,1",
        "QPID,2",
        "QPID,3",
        "CLASSIC_JTA,0",
        "CLASSIC_JTA,1",
        "ARTEMIS_JTA,0",
        "ARTEMIS_JTA,1"
    })
    void everyOtherModeAndClientIsAsWithoutTheStarter(Stack stack, int mode) throws Exception {
        compare(stack, mode);
    }

    private static void compare(Stack stack, int mode) throws Exception {
        ConnectionFactory plain = stack.factory();
        try (JmsApp app = new JmsApp(stack.broker(), "logging.level.root=off");
                Connection observer = (stack.isJta() ? stack.broker().plainFactory() : plain).createConnection()) {
            observer.start();
            Transcript without = new Scenarios(stack, plain, mode, observer.createSession()).run();
            Transcript with =
                    new Scenarios(stack, app.bean(JmsChunking.class).wrap(plain), mode, observer.createSession()).run();

            assertThat(without.size()).isGreaterThan(200);
            assertThat(without.differencesOf(with).stream()
                            .map(difference -> stack + " " + mode + " " + difference)
                            .filter(difference -> DOCUMENTED.stream()
                                    .noneMatch(
                                            known -> known.matcher(difference).find()))
                            .collect(Collectors.joining("\n")))
                    .isEmpty();
        } finally {
            if (plain instanceof AtomikosConnectionFactoryBean pool) {
                pool.close();
            }
        }
    }
}

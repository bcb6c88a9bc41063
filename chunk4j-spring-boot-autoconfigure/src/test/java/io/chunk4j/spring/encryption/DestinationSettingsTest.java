package io.chunk4j.spring.encryption;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.rig.Calls;
import io.chunk4j.spring.rig.Link;
import io.chunk4j.spring.rig.Logs;
import io.chunk4j.spring.rig.TestKeys;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsTest;
import io.chunk4j.spring.sqs.SqsTestBase;
import jakarta.jms.JMSException;
import jakarta.jms.TextMessage;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.jms.core.JmsTemplate;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;

/** A destination's encryption holds under whatever name the destination is reached. */
@Execution(ExecutionMode.CONCURRENT)
class DestinationSettingsTest extends SqsTestBase {
    private static final String KEY = "chunk4j.encryption.keys.a=" + TestKeys.secret("a");

    private static List<String> protecting(String name) {
        return List.of(
                KEY,
                "chunk4j.destinations[" + name + "].encryption.active-key=a",
                "chunk4j.destinations[" + name + "].encryption.required=true");
    }

    @Test
    void aListOfDestinationsNeitherSendsNorAcceptsWhatOneOfThemWouldNot() {
        Link secret = closeAfterwards(new Link(Link.Kind.CLASSIC));
        String both = secret.name + "," + secret.broker.newQueue();
        Calls calls = new Calls();
        SqsApp app = secret.start(protecting(secret.name), "queue=" + both, new Calls.OfText(calls));

        assertThatThrownBy(() -> app.bean(JmsTemplate.class).convertAndSend(both, "text"))
                .hasMessageContaining("Send to each by itself");
        new JmsTemplate(secret.broker.plainFactory()).convertAndSend(secret.name, "plain");

        patiently().until(() -> secret.deadLetters() == 1);
        assertThat(calls.started()).isZero();
    }

    static class Server {
        @ChunkedListener("${queue}")
        String on(String request) {
            return "reply to " + request;
        }
    }

    @ParameterizedTest
    @CsvSource({"CLASSIC, true", "CLASSIC, false", "ARTEMIS, true", "ARTEMIS, false"})
    void aReplyIsEncryptedIfAndOnlyIfItsRequestsDestinationIs(Link.Kind kind, boolean encrypted) throws JMSException {
        Link link = closeAfterwards(new Link(kind));
        String own = "chunk4j.destinations[" + link.name + "].encryption.";
        List<Object> settings = List.of(
                encrypted
                        ? protecting(link.name)
                        : List.of(
                                TestKeys.active("a"),
                                "chunk4j.encryption.required=true",
                                own + "active-key=",
                                own + "required=false"));
        SqsApp server = link.start(settings, Server.class);

        TextMessage reply = (TextMessage) link.start(settings)
                .bean(JmsTemplate.class)
                .sendAndReceive(link.name, session -> session.createTextMessage("this"));

        assertThat(reply.getText()).isEqualTo("reply to this");
        patiently()
                .untilAsserted(() ->
                        assertThat(server.reported(TransportEvent.Sent.class)).hasSize(encrypted ? 1 : 0));
    }

    @SqsTest
    void aNameThatAnEnvironmentVariableCannotSpellIsStillEncrypted() {
        Link link = closeAfterwards(new Link(Link.Kind.SQS));
        Logs logs = closeAfterwards(new Logs());
        SqsApp app = link.start(protecting(link.name.replace("-", "")));

        link.send(app, "one");
        link.send(app, "two");

        assertThat(link.wire.requests(SendMessageRequest.class))
                .hasSize(2)
                .allMatch(sent -> sent.messageBody().startsWith("chunk4j:2:"));
        assertThat(logs.about(link.name)).singleElement().asString().contains("is not the exact name");
    }
}

package io.chunk4j.sqs.internal.format;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.aws.internal.AmazonPointer;
import java.io.IOException;
import java.io.StringWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import software.amazon.awssdk.protocols.jsoncore.JsonNodeParser;
import software.amazon.awssdk.thirdparty.jackson.core.JsonFactory;
import software.amazon.awssdk.thirdparty.jackson.core.JsonGenerator;
import software.amazon.awssdk.thirdparty.jackson.core.JsonParser;
import software.amazon.awssdk.thirdparty.jackson.core.JsonToken;
import software.amazon.awssdk.thirdparty.jackson.core.io.JsonStringEncoder;

/**
 * The JSON that SNS puts around a message, unless delivery is raw. It is kept as text, so that a receiver gets every other
 * field exactly as SNS wrote it.
 *
 * @param before the JSON up to the string that holds the message
 * @param after the JSON after that string
 */
record SnsNotification(String before, String after) {

    /** SNS writes Message after a few short fields. */
    private static final int PREAMBLE = 2048;

    private static final Pattern TYPE = Pattern.compile("\\{\\s*\"Type\"\\s*:\\s*\"Notification\"");
    private static final Pattern MESSAGE = Pattern.compile(",\\s*\"Message\"\\s*:\\s*(?=\")");

    /** Within a string its quotes would be escaped, so it matches only among the notification's own attributes. */
    private static final Pattern OFFLOADED_SIZE = Pattern.compile("[{,]\\s*\"(?:"
            + String.join("|", AmazonPointer.SIZE_ATTRIBUTES) + ")\"\\s*:\\s*\\{[^{}]*\"Value\"\\s*:\\s*\"([^\"]*)\"");

    /** What SNS writes beside the message. */
    private static final Set<String> FIELDS = Set.of(
            "Type",
            "MessageId",
            "SequenceNumber",
            "TopicArn",
            "Subject",
            "Timestamp",
            "SignatureVersion",
            "Signature",
            "SigningCertURL",
            "UnsubscribeURL",
            "Replayed",
            "MessageAttributes");

    record Opened(SnsNotification notification, String message) {}

    /** Returns where the message's opening quote is, or -1 if the body is no notification. */
    static int messageStart(String body) {
        if (!body.startsWith("{") || !TYPE.matcher(body).lookingAt()) {
            return -1;
        }
        Matcher message = MESSAGE.matcher(body).region(0, Math.min(body.length(), PREAMBLE));
        return message.find() ? message.end() : -1;
    }

    /** Returns the size attribute that Amazon's extended client for SNS adds to a pointer. */
    static Optional<String> offloadedSize(String body) {
        return OFFLOADED_SIZE
                .matcher(body)
                .results()
                .map(found -> found.group(1))
                .findFirst();
    }

    /**
     * Takes the message out.
     *
     * @throws CorruptChunkException if its string is cut or malformed
     */
    static Opened open(String body, int start) {
        try (JsonParser parser = JsonNodeParser.DEFAULT_JSON_FACTORY.createParser(body.substring(start))) {
            parser.nextToken();
            String message = parser.getText();
            int end = start + (int) parser.currentLocation().getCharOffset();
            return new Opened(new SnsNotification(body.substring(0, start), body.substring(end)), message);
        } catch (IOException e) {
            throw damaged();
        }
    }

    /**
     * Returns it with SNS's own fields alone, each once. No key protects a notification, so anybody who has seen an encrypted
     * one could add a second message, or fields that a listener would take for the payload's.
     *
     * @throws CorruptChunkException if it is not valid JSON
     */
    SnsNotification withoutForeignFields() {
        JsonFactory json = JsonNodeParser.DEFAULT_JSON_FACTORY;
        Map<String, String> kept = new LinkedHashMap<>();
        try (JsonParser parser = json.createParser(before + "null" + after)) {
            parser.nextToken();
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String name = parser.currentName();
                parser.nextToken();
                StringWriter value = new StringWriter();
                try (JsonGenerator copy = json.createGenerator(value)) {
                    copy.copyCurrentStructure(parser);
                }
                if (FIELDS.contains(name)) {
                    kept.putIfAbsent(name, ",\"" + name + "\":" + value);
                }
            }
        } catch (IOException e) {
            throw damaged();
        }
        kept.remove("Type");
        return new SnsNotification("{\"Type\":\"Notification\",\"Message\":", String.join("", kept.values()) + "}");
    }

    /** Has no cause, since the parser's own message may quote the payload. */
    private static CorruptChunkException damaged() {
        return new CorruptChunkException("The SNS notification around a chunk is cut or is not valid JSON");
    }

    /** Returns the notification with another message. */
    String around(String message) {
        StringBuilder json = new StringBuilder(before).append('"');
        JsonStringEncoder.getInstance().quoteAsString(message, json);
        return json.append('"').append(after).toString();
    }

    int length() {
        return before.length() + after.length();
    }
}

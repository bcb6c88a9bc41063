package io.chunk4j.sqs.internal.format;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;

/**
 * Leaves a message the attributes that a caller asked for. Polls ask SQS for all of them, since stitching reads some
 * and a held message may go to a later caller.
 */
public final class AttributeFilter {

    private static final String ALL = "All";

    private final Set<String> systemNames = new HashSet<>();
    private final List<String> names;

    @SuppressWarnings("deprecation") // Spring Cloud AWS still fills the older of the two lists.
    public AttributeFilter(ReceiveMessageRequest request) {
        systemNames.addAll(request.attributeNamesAsStrings());
        systemNames.addAll(request.messageSystemAttributeNamesAsStrings());
        names = request.messageAttributeNames();
    }

    @SuppressWarnings("deprecation")
    public ReceiveMessageRequest.Builder askForAll(ReceiveMessageRequest request) {
        ReceiveMessageRequest.Builder all = request.toBuilder();
        if (!systemNames.contains(ALL)) {
            all.attributeNamesWithStrings(ALL).messageSystemAttributeNamesWithStrings(ALL);
        }
        return wantsAllNames() ? all : all.messageAttributeNames(ALL);
    }

    public List<Message> apply(List<Message> messages) {
        return systemNames.contains(ALL) && wantsAllNames()
                ? messages
                : messages.stream().map(this::apply).toList();
    }

    private Message apply(Message message) {
        Message.Builder filtered = message.toBuilder();
        if (!systemNames.contains(ALL)) {
            filtered.attributesWithStrings(keep(message.attributesAsStrings(), systemNames::contains));
        }
        if (!wantsAllNames() && !message.messageAttributes().keySet().stream().allMatch(this::wants)) {
            Map<String, MessageAttributeValue> kept = keep(message.messageAttributes(), this::wants);
            filtered.messageAttributes(kept).md5OfMessageAttributes(AttributeDigest.of(kept));
        }
        return filtered.build();
    }

    private boolean wantsAllNames() {
        return names.contains(ALL) || names.contains(".*") || names.contains("*");
    }

    private boolean wants(String name) {
        return names.stream()
                .anyMatch(wanted -> wanted.equals(name)
                        || (wanted.endsWith(".*") && name.startsWith(wanted.substring(0, wanted.length() - 2))));
    }

    /** Returns null for no attributes, which the SDK's builders take as "not present". */
    private static <V> @Nullable Map<String, V> keep(Map<String, V> attributes, Predicate<String> wanted) {
        Map<String, V> kept = new HashMap<>(attributes);
        kept.keySet().removeIf(wanted.negate());
        return kept.isEmpty() ? null : kept;
    }
}

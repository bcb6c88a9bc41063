package io.chunk4j.jms.internal.session;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.Bounded;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Encryption;
import io.chunk4j.internal.settings.Policy;
import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.TemporaryQueue;
import jakarta.jms.TemporaryTopic;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Finds the encryption settings for a message whose destination's name is not the one that users have given them under: a list,
 * a wildcard, or the temporary destination of a reply. Any thread may call it, and the map's monitor guards it.
 */
public final class EncryptionRules {
    private static final int REMEMBERED = 10_000;

    private final ChunkRuntime runtime;
    /** The settings of the requests' destinations, by the name of the temporary one that their replies go to. */
    private final Map<String, Encryption> replies = new LinkedHashMap<>();

    EncryptionRules(ChunkRuntime runtime) {
        this.runtime = runtime;
    }

    /**
     * Returns the settings for sending a message.
     *
     * @throws ChunkException for a list of destinations that have different keys
     */
    public Policy forSending(JmsDestination to, Message message) throws JMSException {
        Encryption own = to.temporary() ? ofReply(to) : to.policy().encryption();
        if (to.name().contains(",")) {
            List<Encryption> members = Stream.of(to.name().split(",", 0))
                    .map(name -> runtime.policy(name.strip().replaceFirst("^(queue|topic)://", ""))
                            .encryption())
                    .toList();
            if (members.stream()
                            .map(member -> String.valueOf(member.activeKey()))
                            .distinct()
                            .count()
                    > 1) {
                throw new ChunkException("The destinations in " + Texts.quote(to.name())
                        + " do not all have the same encryption.active-key. Send to each by itself.");
            }
            own = members.stream().reduce(Encryption::or).orElse(own);
        }
        return noted(to, own, message);
    }

    /** Returns the settings for a message that has been received. */
    public Policy forReceived(JmsDestination from, Message message) throws JMSException {
        Encryption own = from.temporary() ? ofReply(from) : from.policy().encryption();
        if (runtime.usesEncryption()
                && (from.isSeveral() || from.name().contains("::"))
                && message.getJMSDestination() != null) {
            own = own.or(JmsDestination.of(message.getJMSDestination(), runtime)
                    .policy()
                    .encryption());
        }
        return noted(from, own, message);
    }

    private Encryption ofReply(JmsDestination temporary) {
        synchronized (replies) {
            return replies.getOrDefault(temporary.name(), temporary.policy().encryption());
        }
    }

    /** A reply follows its request. Where requests that differ share a temporary destination, the stricter settings stay. */
    private Policy noted(JmsDestination destination, Encryption settings, Message request) throws JMSException {
        Destination replyTo = runtime.usesEncryption() ? request.getJMSReplyTo() : null;
        if (replyTo instanceof TemporaryQueue || replyTo instanceof TemporaryTopic) {
            String name = JmsDestination.of(replyTo, runtime).name();
            synchronized (replies) {
                replies.merge(name, settings, Encryption::or);
                Bounded.dropEldest(replies.keySet(), REMEMBERED);
            }
        }
        return settings.equals(destination.policy().encryption())
                ? destination.policy()
                : destination.policy().with(settings);
    }
}

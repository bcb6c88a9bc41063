package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static io.chunk4j.spring.jms.JmsBroker.unchecked;

import java.util.List;
import org.apache.activemq.artemis.api.core.SimpleString;
import org.apache.activemq.artemis.core.config.ClusterConnectionConfiguration;
import org.apache.activemq.artemis.core.message.impl.CoreMessage;
import org.apache.activemq.artemis.core.server.cluster.RemoteQueueBinding;
import org.apache.activemq.artemis.core.server.cluster.impl.MessageLoadBalancingType;
import org.apache.activemq.network.NetworkConnector;

/** Two brokers that share a queue by forwarding its messages to where it has consumers. */
public record BrokerPair(JmsBroker near, JmsBroker far, String queue) implements AutoCloseable {

    /** The ways of joining them. */
    public enum Kind {
        /** Balanced on demand, without redistribution. */
        ARTEMIS_CLUSTER,
        /** With the default, which forwards without regard to selectors. */
        CLASSIC_NETWORK,
        /** With a subscription for each consumer, and so with its selector. */
        CLASSIC_NETWORK_WITH_SELECTORS
    }

    public static BrokerPair start(Kind kind) {
        BrokerPair pair = kind == Kind.ARTEMIS_CLUSTER ? cluster() : network(kind == Kind.CLASSIC_NETWORK);
        pair.near.createQueue(pair.queue);
        pair.far.createQueue(pair.queue);
        return pair;
    }

    private static BrokerPair cluster() {
        List<ArtemisBroker> nodes = List.of(new ArtemisBroker(null), new ArtemisBroker(null));
        for (int i = 0; i < 2; i++) {
            ArtemisBroker node = nodes.get(i);
            ArtemisBroker other = nodes.get(1 - i);
            node.start(configuration -> unchecked(() -> configuration
                    .addConnectorConfiguration("self", node.url())
                    .addConnectorConfiguration("other", other.url())
                    .addClusterConfiguration(new ClusterConnectionConfiguration()
                            .setName("cluster")
                            .setConnectorName("self")
                            .setRetryInterval(100)
                            .setMessageLoadBalancingType(MessageLoadBalancingType.ON_DEMAND)
                            .setStaticConnectors(List.of("other")))));
        }
        eventually()
                .until(() -> nodes.stream()
                        .allMatch(node -> node.server()
                                        .getClusterManager()
                                        .getDefaultConnection(null)
                                        .getNodes()
                                        .size()
                                == 1));
        return new BrokerPair(nodes.get(0), nodes.get(1), "shared.queue");
    }

    private static BrokerPair network(boolean conduit) {
        ClassicBroker far = new ClassicBroker(null, service -> service.setAdvisorySupport(true));
        far.start();
        ClassicBroker near = new ClassicBroker(null, service -> {
            service.setAdvisorySupport(true);
            NetworkConnector bridge =
                    unchecked(() -> service.addNetworkConnector("static:(tcp://127.0.0.1:" + far.port() + ")"));
            bridge.setDuplex(true);
            bridge.setConduitSubscriptions(conduit);
        });
        near.start();
        return new BrokerPair(near, far, "shared.queue");
    }

    /** Waits until the near broker knows that the far one has a listener. */
    public void awaitFarConsumer(boolean nearHasOne) {
        if (near instanceof ArtemisBroker node) {
            eventually()
                    .until(() -> (!nearHasOne || near.consumers(queue) > 0)
                            && node
                                    .server()
                                    .getPostOffice()
                                    .getBindingsForAddress(SimpleString.of(queue))
                                    .getBindings()
                                    .stream()
                                    .anyMatch(binding -> binding instanceof RemoteQueueBinding remote
                                            && remote.isHighAcceptPriority(new CoreMessage(1, 50))));
        } else {
            // A listener on a queue with a dot in its name has an idle consumer beside it.
            eventually().until(() -> near.consumers(queue) > (nearHasOne ? 2 : 0));
        }
    }

    public long depth(String name) {
        return near.depth(name) + far.depth(name);
    }

    @Override
    public void close() {
        near.close();
        far.close();
    }
}

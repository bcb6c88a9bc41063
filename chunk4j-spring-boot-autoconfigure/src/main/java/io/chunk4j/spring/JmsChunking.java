package io.chunk4j.spring;

import jakarta.jms.ConnectionFactory;

/**
 * Adds chopping and stitching to JMS objects that are not beans. Connection factories, templates, clients, listener
 * containers and container factories that are beans have it already. The starter provides this bean; do not implement it.
 */
public interface JmsChunking {

    /**
     * Returns a connection factory whose producers chop and whose consumers stitch. It takes part in the same Spring
     * transactions as the given one. A factory that is already wrapped is returned as it is.
     */
    ConnectionFactory wrap(ConnectionFactory connectionFactory);
}

package io.chunk4j.spring.jms.differential;

import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.jms.Jta;
import jakarta.jms.ConnectionFactory;
import org.apache.qpid.jms.JmsConnectionFactory;

/** A client, a broker, and what lies between the application and the client. */
enum Stack {
    CLASSIC(Vendor.CLASSIC),
    ARTEMIS(Vendor.ARTEMIS),
    QPID(Vendor.ARTEMIS),
    CLASSIC_JTA(Vendor.CLASSIC),
    ARTEMIS_JTA(Vendor.ARTEMIS);

    private final Vendor vendor;

    Stack(Vendor vendor) {
        this.vendor = vendor;
    }

    JmsBroker broker() {
        return vendor.shared();
    }

    boolean isJta() {
        return this == CLASSIC_JTA || this == ARTEMIS_JTA;
    }

    /** Returns a factory without the starter. */
    ConnectionFactory factory() {
        if (isJta()) {
            return Jta.pool(broker());
        }
        return this == QPID ? new JmsConnectionFactory("amqp://127.0.0.1:" + broker().port()) : broker().plainFactory();
    }
}

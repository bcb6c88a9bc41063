package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.jms.JmsBroker.Vendor;
import io.chunk4j.spring.support.Payloads;
import java.io.Serializable;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.springframework.jms.core.JmsTemplate;

class JmsExampleTest {

    record Report(String text) implements Serializable {}

    static class Reports {

        final List<Report> archive = new CopyOnWriteArrayList<>();

        @ChunkedListener("reports")
        void on(Report report) {
            archive.add(report);
        }
    }

    @Test
    void aLargeReportReachesTheAnnotatedMethod() {
        JmsBroker broker = Vendor.ARTEMIS.shared();
        broker.createQueue("reports");
        try (JmsApp app = new JmsApp(broker, Reports.class)) {
            JmsTemplate jmsTemplate = app.template();
            Report report = new Report(Payloads.randomText(1, 3 * Payloads.MIB));

            jmsTemplate.convertAndSend("reports", report);

            eventually().until(() -> app.bean(Reports.class).archive.equals(List.of(report)));
            assertThat(app.reported(TransportEvent.Stitched.class)).hasSize(1);
            broker.awaitDrained("reports");
        }
    }
}

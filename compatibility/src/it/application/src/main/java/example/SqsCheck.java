package example;

import io.awspring.cloud.sqs.operations.SqsTemplate;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.Transport;
import java.util.List;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

@Component
public class SqsCheck implements Application.Check {

    private final SqsTemplate sqs;
    private final Deliveries deliveries;
    private final String queue;

    SqsCheck(SqsTemplate sqs, Deliveries deliveries, @Value("${queue}") String queue) {
        this.sqs = sqs;
        this.deliveries = deliveries;
        this.queue = queue;
    }

    @Override
    public void run() throws InterruptedException {
        Deliveries.Page<Deliveries.Order> page =
                new Deliveries.Page<>(List.of(new Deliveries.Order(Deliveries.randomText(3_000_000))));
        sqs.send(queue, page);
        deliveries.expectChopped(page);
    }

    /** Nothing depends on this bean, so under lazy initialisation only the starter can bring it to life. */
    @Component
    static class Listener {

        private final Deliveries deliveries;

        Listener(Deliveries deliveries) {
            this.deliveries = deliveries;
        }

        @ChunkedListener(value = "${queue}", transport = Transport.SQS)
        public void on(Deliveries.Page<Deliveries.Order> page) {
            deliveries.add(page);
        }
    }
}

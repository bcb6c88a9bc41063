package example;

import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.Transport;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.stereotype.Component;

@Component
public class JmsCheck implements Application.Check {

    private final JmsTemplate jms;
    private final Deliveries deliveries;

    JmsCheck(JmsTemplate jms, Deliveries deliveries) {
        this.jms = jms;
        this.deliveries = deliveries;
    }

    @Override
    public void run() throws InterruptedException {
        String text = Deliveries.randomText(5_000_000);
        jms.convertAndSend("texts", text);
        deliveries.expectChopped(text);
    }

    /** Nothing depends on this bean, so under lazy initialisation only the starter can bring it to life. */
    @Component
    static class Listener {

        private final Deliveries deliveries;

        Listener(Deliveries deliveries) {
            this.deliveries = deliveries;
        }

        @ChunkedListener(value = "texts", transport = Transport.JMS)
        public void on(String text) {
            deliveries.add(text);
        }
    }
}

package io.chunk4j.sample;

import io.awspring.cloud.sqs.operations.SqsTemplate;
import io.chunk4j.spring.ChunkedTemplate;
import io.chunk4j.spring.Transport;
import java.util.Map;
import java.util.UUID;
import org.springframework.core.io.InputStreamSource;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.stereotype.Component;

/** Sends objects with the usual templates, and streams with chunk4j's. Nothing here knows of chunks. */
@Component
record Sender(SqsTemplate sqsTemplate, JmsTemplate jmsTemplate, ChunkedTemplate chunkedTemplate) {

    void send(Route route, Parcel parcel) {
        switch (route) {
            case SQS -> sqsTemplate.send("parcels", parcel);
            case FIFO ->
                sqsTemplate.send(
                        to -> to.queue("parcels.fifo").messageGroupId("sample").payload(parcel));
            case JMS -> jmsTemplate.convertAndSend("parcels", parcel);
            case BUCKET -> sqsTemplate.send("parcels-bucket", parcel);
        }
    }

    void stream(Route route, boolean encrypted, UUID id, InputStreamSource file) {
        ChunkedTemplate template = chunkedTemplate.withTransport(route == Route.JMS ? Transport.JMS : Transport.SQS);
        if (route == Route.FIFO) {
            template = template.withGroup("sample");
        }
        template.send(route.streams(encrypted), file, Map.of("transfer", id.toString()));
    }
}

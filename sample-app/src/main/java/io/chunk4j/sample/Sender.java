package io.chunk4j.sample;

import io.awspring.cloud.sqs.operations.SqsTemplate;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.stereotype.Component;

/** Sends with the usual templates. Nothing here knows of chunks. */
@Component
record Sender(SqsTemplate sqsTemplate, JmsTemplate jmsTemplate) {

    void send(Route route, Parcel parcel) {
        switch (route) {
            case SQS -> sqsTemplate.send("parcels", parcel);
            case FIFO ->
                sqsTemplate.send(
                        to -> to.queue("parcels.fifo").messageGroupId("sample").payload(parcel));
            case JMS -> jmsTemplate.convertAndSend("parcels", parcel);
        }
    }
}

package io.chunk4j.spring.observe;

import io.chunk4j.spring.PayloadCorruptEvent;
import io.chunk4j.spring.PayloadGivenUpEvent;
import io.chunk4j.spring.PayloadStitchedEvent;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.context.event.EventListener;

/** Collects chunk4j's application events. */
class Heard {

    final List<Object> events = new CopyOnWriteArrayList<>();

    @EventListener({PayloadStitchedEvent.class, PayloadGivenUpEvent.class, PayloadCorruptEvent.class})
    void on(Object event) {
        events.add(event);
    }

    <T> List<T> of(Class<T> type) {
        return events.stream().filter(type::isInstance).map(type::cast).toList();
    }
}

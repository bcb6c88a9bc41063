package io.chunk4j.sample;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.UUID;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;
import org.springframework.util.unit.DataSize;
import tools.jackson.databind.json.JsonMapper;

/** Makes parcels, up to the size that the sample accepts. */
@Component
final class Parcels {

    private static final List<String> CITIES = List.of("Lagos", "Lima", "Oslo", "Pune", "Osaka", "Perth", "Quebec");
    private static final List<String> PRODUCTS = List.of("kettle", "lamp", "bicycle", "notebook", "umbrella", "chair");

    /** The content is larger than {@code sample.max-size}. */
    static final class TooLargeException extends IllegalArgumentException {
        private static final long serialVersionUID = 1L;

        TooLargeException(long limit) {
            super(String.format(
                    Locale.ROOT,
                    "Too large: this sample takes at most %,d bytes (sample.max-size), unless a file goes through the bucket. Nothing was sent.",
                    limit));
        }
    }

    private final JsonMapper json;
    private final int maxSize;

    Parcels(JsonMapper json, @Value("${sample.max-size}") DataSize maxSize) {
        this.json = json;
        this.maxSize = Math.toIntExact(maxSize.toBytes());
    }

    /** Returns orders whose JSON has about the given size. */
    Parcel orders(DataSize size) {
        Random random = new Random();
        List<Parcel.Order> orders = new ArrayList<>();
        for (long left = allowed(size.toBytes()); left > 0; ) {
            Parcel.Order order = new Parcel.Order(
                    orders.size() + 1L,
                    "customer-" + random.nextInt(100_000),
                    CITIES.get(random.nextInt(CITIES.size())),
                    PRODUCTS.get(random.nextInt(PRODUCTS.size())),
                    random.nextInt(1, 10),
                    random.nextInt(100_000),
                    random.nextBoolean());
            orders.add(order);
            left -= json.writeValueAsBytes(order).length + 1;
        }
        return new Parcel(UUID.randomUUID(), orders, new byte[0]);
    }

    Parcel random(DataSize size) {
        byte[] bytes = new byte[allowed(size.toBytes())];
        new Random().nextBytes(bytes);
        return new Parcel(UUID.randomUUID(), List.of(), bytes);
    }

    /** Returns the most bytes that a file may have on a route. */
    long limit(Route route) {
        return route == Route.BUCKET ? Long.MAX_VALUE : maxSize;
    }

    /** Returns what is measured and hashed: the file, or the orders as JSON. */
    byte[] content(Parcel parcel) {
        return parcel.orders().isEmpty() ? parcel.file() : json.writeValueAsBytes(parcel.orders());
    }

    /** Returns the size of the message that the templates make of a parcel. */
    long messageSize(Parcel parcel) {
        return json.writeValueAsBytes(parcel).length;
    }

    private int allowed(long size) {
        if (size < 0) {
            throw new IllegalArgumentException("A size cannot be negative, but is " + size + " bytes.");
        }
        if (size > maxSize) {
            throw new TooLargeException(maxSize);
        }
        return (int) size;
    }
}

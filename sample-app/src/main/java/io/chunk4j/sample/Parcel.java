package io.chunk4j.sample;

import java.util.List;
import java.util.UUID;

/** The message: an ordinary object of any size, which holds either orders or a file. */
record Parcel(UUID id, List<Order> orders, byte[] file) {

    record Order(long number, String customer, String city, String product, int quantity, int cents, boolean paid) {}
}

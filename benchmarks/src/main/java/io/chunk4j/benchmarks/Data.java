package io.chunk4j.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.wire.EnvelopeChopper;
import io.chunk4j.wire.PayloadInfo;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;

/** Seeded payloads. */
final class Data {

    static final int MIB = 1 << 20;

    private static final List<String> STATES = List.of("CREATED", "PAID", "PACKED", "SHIPPED", "DELIVERED", "RETURNED");
    private static final List<String> COUNTRIES = List.of("DE", "FR", "US", "JP", "BR", "IN", "GB", "ES");

    private Data() {}

    /** Returns an array of orders as an API would list them: repeated keys, a skewed catalogue, and varying numbers. */
    static String json(int size) {
        Random random = new Random(size);
        List<String> catalogue = IntStream.range(0, 200)
                .mapToObj(i ->
                        "\"sku\":\"SKU-%05d\",\"title\":\"%s %s\",\"category\":\"%s\",\"unitPrice\":{\"amount\":%d.99,\"currency\":\"EUR\"}"
                                .formatted(
                                        random.nextInt(100_000),
                                        word(random),
                                        word(random),
                                        word(random),
                                        random.nextInt(200)))
                .toList();
        StringBuilder json = new StringBuilder(size + 2000).append('[');
        for (int id = 1_000_000; json.length() < size; id += 1 + random.nextInt(3)) {
            json.append(json.length() > 1 ? "," : "")
                    .append("{\"orderId\":")
                    .append(id)
                    .append(",\"customerId\":\"C-")
                    .append(random.nextInt(50_000))
                    .append("\",\"paymentId\":\"")
                    .append(new UUID(random.nextLong(), random.nextLong()))
                    .append("\",\"trackingNumber\":\"")
                    .append(random.nextLong(1_000_000_000_000L))
                    .append("\",\"createdAt\":\"")
                    .append(Instant.ofEpochSecond(1_700_000_000L + id * 7L))
                    .append("\",\"status\":\"")
                    .append(STATES.get(random.nextInt(STATES.size())))
                    .append("\",\"shipping\":{\"method\":\"STANDARD\",\"country\":\"")
                    .append(COUNTRIES.get(random.nextInt(COUNTRIES.size())))
                    .append("\",\"postalCode\":\"")
                    .append(10_000 + random.nextInt(90_000))
                    .append("\",\"giftWrap\":false,\"instructions\":null},\"lines\":[");
            for (int line = 1 + random.nextInt(5); line > 0; line--) {
                json.append('{')
                        .append(catalogue.get((int) (Math.pow(random.nextDouble(), 2) * catalogue.size())))
                        .append(",\"quantity\":")
                        .append(1 + random.nextInt(3))
                        .append(",\"taxRate\":0.19,\"discounts\":[]}")
                        .append(line > 1 ? "," : "");
            }
            json.append("]}");
        }
        return json.append(']').toString();
    }

    static byte[] randomBytes(int size) {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        return bytes;
    }

    /** Returns random bytes in base64, which is how they travel on SQS. */
    static String randomText(int size) {
        return Base64.getEncoder().encodeToString(randomBytes(size / 4 * 3));
    }

    static double compressionRatio(String text) {
        PayloadInfo payload =
                EnvelopeChopper.forBytes(MIB).chop(text.getBytes(UTF_8)).get(0).payload();
        return (double) payload.size() / payload.packedSize();
    }

    private static String word(Random random) {
        return random.ints(4 + random.nextInt(6), 'a', 'z' + 1)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }
}

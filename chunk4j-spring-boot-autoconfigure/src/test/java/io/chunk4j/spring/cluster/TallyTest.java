package io.chunk4j.spring.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TallyTest {

    @Test
    void findsEachKindOfFailure() {
        Map<Parcel, String> sent = IntStream.range(0, 6)
                .boxed()
                .collect(Collectors.toMap(
                        number -> new Parcel(number, Lane.SQS_FIFO, 0, 1, 1), number -> "digest" + number));
        List<Journal.Call> calls = List.of(
                new Journal.Call(0, "digest0", 1),
                new Journal.Call(2, "digest2", 1),
                new Journal.Call(1, "digest1", 1),
                new Journal.Call(0, "digest0", 1),
                new Journal.Call(3, "damaged", 1));

        assertThat(Tally.of(sent, calls, List.of(Optional.of(5), Optional.of(5), Optional.empty())))
                .hasToString("sent 6, delivered 3, duplicated 1, corrupt 1, lost 2, out of order 1,"
                        + " dead-lettered though healthy 1, parts dead-lettered 1");
    }
}

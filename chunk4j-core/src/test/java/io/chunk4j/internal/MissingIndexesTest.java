package io.chunk4j.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MissingIndexesTest {

    @Test
    void listsExactlyWhatIsAbsent() {
        Random random = new Random(1);
        for (int count = 1; count < 100; count++) {
            List<Integer> present = random.ints(random.nextInt(2 * count), -2, count + 2)
                    .boxed()
                    .toList();

            assertThat(MissingIndexes.of(count, present))
                    .isEqualTo(IntStream.range(0, count)
                            .boxed()
                            .filter(i -> !present.contains(i))
                            .toList());
        }
    }

    @Test
    void printsRangesHoweverLargeTheCount() {
        assertThat(MissingIndexes.of(8, List.of(1, 2)).toString()).isEqualTo("[0, 3-7]");
        assertThat(MissingIndexes.of(Integer.MAX_VALUE, List.of(0)).toString()).isEqualTo("[1-2147483646]");
    }

    @Test
    void canBeWalkedAndPrintedWhenEveryOtherOneOfAMillionIsMissing() {
        List<Integer> missing = MissingIndexes.of(
                1_000_000, IntStream.range(0, 500_000).mapToObj(i -> 2 * i).toList());

        assertThat(missing.stream().filter(index -> index % 2 == 1).count()).isEqualTo(500_000);
        assertThat(missing.toString()).endsWith("37, 39, ... 500000 in all]");
    }
}

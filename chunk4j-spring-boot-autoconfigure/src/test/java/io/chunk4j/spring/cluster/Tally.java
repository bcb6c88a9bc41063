package io.chunk4j.spring.cluster;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What became of the payloads that were sent.
 *
 * @param delivered payloads that reached a listener intact
 * @param duplicated further intact calls with those
 * @param corrupt calls with anything but what was sent under that number
 * @param lost payloads that were never delivered intact, and are not in a dead-letter queue
 * @param outOfOrder payloads whose first delivery came after that of a later one in their group
 * @param deadLettered payloads whose head or only message is in a dead-letter queue. All are healthy, since no listener
 *     fails on a payload for good.
 * @param deadLetteredParts parts in a dead-letter queue. If one was needed, its payload counts as dead-lettered or lost too.
 */
record Tally(
        int sent,
        int delivered,
        int duplicated,
        int corrupt,
        int lost,
        int outOfOrder,
        int deadLettered,
        int deadLetteredParts) {

    static Tally eachOnce(int sent) {
        return new Tally(sent, sent, 0, 0, 0, 0, 0, 0);
    }

    static Tally of(Map<Parcel, String> sentDigests, List<Journal.Call> calls, List<Optional<Integer>> deadLetters) {
        Map<Integer, Parcel> parcels =
                sentDigests.keySet().stream().collect(Collectors.toMap(Parcel::number, parcel -> parcel));
        Set<Parcel> delivered = new HashSet<>();
        Map<String, Integer> latest = new HashMap<>();
        int duplicated = 0;
        int corrupt = 0;
        int outOfOrder = 0;
        for (Journal.Call call : calls) {
            Parcel parcel = parcels.get(call.number());
            if (parcel == null || !sentDigests.get(parcel).equals(call.digest())) {
                corrupt++;
            } else if (!delivered.add(parcel)) {
                duplicated++;
            } else if (parcel.lane().ordered
                    && latest.merge(parcel.lane() + "/" + parcel.group(), parcel.number(), Math::max)
                            != parcel.number()) {
                outOfOrder++;
            }
        }
        Set<Integer> deadLettered =
                deadLetters.stream().flatMap(Optional::stream).collect(Collectors.toSet());
        long lost = parcels.values().stream()
                .filter(parcel -> !delivered.contains(parcel) && !deadLettered.contains(parcel.number()))
                .count();
        return new Tally(
                parcels.size(),
                delivered.size(),
                duplicated,
                corrupt,
                (int) lost,
                outOfOrder,
                deadLettered.size(),
                Collections.frequency(deadLetters, Optional.empty()));
    }

    boolean keepsThePromise() {
        return corrupt == 0 && lost == 0 && outOfOrder == 0 && deadLettered == 0;
    }

    @Override
    public String toString() {
        return ("sent %d, delivered %d, duplicated %d, corrupt %d, lost %d, out of order %d,"
                        + " dead-lettered though healthy %d, parts dead-lettered %d")
                .formatted(sent, delivered, duplicated, corrupt, lost, outOfOrder, deadLettered, deadLetteredParts);
    }
}

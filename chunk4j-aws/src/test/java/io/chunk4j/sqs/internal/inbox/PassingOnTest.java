package io.chunk4j.sqs.internal.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.format.Note;
import io.chunk4j.sqs.internal.format.Trail;
import io.chunk4j.sqs.testing.Bodies;
import io.chunk4j.wire.Compression;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;

/** One instance's decisions about parts, notes and trails, sound and unsound. */
class PassingOnTest extends InboxRig {

    private final List<Envelope> chunks = chunks(1);
    private final UUID id = chunks.get(0).payload().id();

    private void startStandard(int limit) {
        queue = QueueAddress.of("https://sqs.eu-west-1.amazonaws.com/123456789012/orders");
        maxReceiveCount = limit;
        start(100);
    }

    private static Map<String, MessageAttributeValue> attribute(String name, String value) {
        return Map.of(
                name,
                MessageAttributeValue.builder()
                        .dataType("String")
                        .stringValue(value)
                        .build());
    }

    private Lease hear(String sender, UUID wanted) {
        return receive(Note.newBody(), "", 1, new Note(sender, List.of(wanted)).toAttributes());
    }

    private Lease receivePart(int receives, Map<String, MessageAttributeValue> attributes) {
        return receive(chunks.get(1).toText(), "", receives, attributes);
    }

    private void assertNothingMoved() {
        assertThat(actions.release).isEmpty();
        assertThat(actions.releaseLater).isEmpty();
        assertThat(actions.resend).isEmpty();
    }

    @Test
    void anInstanceThatKnowsNoOtherHoldsAPartForAsLongAsSqsLetsItAndThenSendsItAgain() {
        startStandard(1);
        receive(chunks.get(1));

        pollFor(Duration.ofHours(11));
        assertNothingMoved();

        pollFor(Duration.ofHours(1));
        assertThat(actions.release).isEmpty();
        assertThat(actions.resend)
                .singleElement()
                .satisfies(resend -> assertThat(resend.trail().waited()).isGreaterThan(Duration.ofHours(11)));
    }

    @ParameterizedTest
    @CsvSource({"1, 1, true", "2, 1, true", "3, 1, false", "3, 2, true", "10, 4, false", "10, 5, true", "0, 1, true"})
    void aPartIsReleasedOnlyWhileHalfOfItsReceivesRemain(int limit, int receives, boolean sentAgain) {
        startStandard(limit);
        hear(OTHER, UUID.randomUUID());
        receivePart(receives, Map.of());

        tickAfter(Duration.ofMillis(500));

        assertThat(actions.resend).hasSize(sentAgain ? 1 : 0);
        assertThat(actions.release).hasSize(sentAgain ? 0 : 1);
    }

    @Test
    void aPartIsDeletedOnlyOnceItsCopyIsOnTheQueueAndStaysIfThatFails() {
        startStandard(1);
        Lease part = receive(chunks.get(1));
        hear(OTHER, id);
        inbox.notSentAgain(actions.resend.remove(0).part(), PartMoves.Failure.TRANSIENT, actions);
        pollFor(Duration.ofSeconds(11));
        assertThat(actions.renew).containsOnlyKeys(part);
        assertThat(actions.release).isEmpty();

        hear(OTHER, id);
        assertThat(actions.delete).doesNotContain(part);
        inbox.sentAgain(actions.resend.get(0).part(), actions);

        assertThat(actions.delete).contains(part);
        assertThat(inbox.isEmpty()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "x",
                "-1:0:0000000f:0",
                "99:0:0000000f:0",
                "2147483648:0:0000000f:0",
                "1:-5:0000000f:0",
                "1:0:0000000f:99999999999999999999",
                "1:0:' OR 1=1:0"
            })
    void aPartWithAnUnsoundTrailRestsAndIsStillUsed(String trail) {
        startStandard(1);
        hear(OTHER, UUID.randomUUID());
        Lease part = receivePart(1, attribute(Trail.ATTRIBUTE, trail));

        pollFor(Duration.ofMinutes(10));
        assertNothingMoved();
        assertThat(actions.delete).doesNotContain(part);

        receive(chunks.get(2));
        receive(chunks.get(0));
        assertThat(inbox.take(1, false)).hasSize(1);
    }

    @Test
    void aTrailThatClaimsALongWaitOrADeadHeadStillLetsThePartMeetItsHead() {
        startStandard(3);
        // Which is also how the parts of a dead-letter queue look after a redrive.
        receivePart(
                1, new Trail(1, Duration.ofDays(1000), OTHER, clock.instant().minusSeconds(4)).toAttributes());

        pollFor(Duration.ofMinutes(4));
        assertNothingMoved();

        hear(OTHER, id);
        assertThat(actions.resend)
                .singleElement()
                .satisfies(
                        resend -> assertThat(resend.trail()).isEqualTo(new Trail(1, Duration.ZERO, "00000001", null)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "0000000f", "0000000f,", "0000000f,ID,junk", "ID", "0000000f;ID"})
    void aDamagedNoteIsDeletedAndCancelsNothing(String wanted) {
        startStandard(1);
        receive(chunks.get(1));

        Lease note = receive(
                Envelope.cancellationOf(chunks.get(0).payload()).toText(),
                "",
                1,
                attribute(Note.ATTRIBUTE, wanted.replace("ID", id.toString())));
        pollFor(Duration.ofMinutes(1));

        assertThat(actions.delete).containsExactly(note);
        assertThat(actions.notes).isEmpty();
        assertNothingMoved();
    }

    @Test
    void aLateReplyWithAnEarlierReceiveOfAPartDoesNotReplaceItsHandle() {
        startStandard(Lease.NO_LIMIT);
        Lease latest = receive("id", chunks.get(1).toText(), "", 2, Map.of());
        receive("id", chunks.get(1).toText(), "", 1, Map.of());

        inbox.stop(actions);

        assertThat(actions.release).containsExactly(latest);
    }

    @Test
    void aNoteThatKeepsComingBackIsIgnored() {
        startStandard(10);
        receive(chunks.get(1));

        receive(Note.newBody(), "", 3, new Note(OTHER, List.of(id)).toAttributes());

        assertNothingMoved();
    }

    @Test
    void ofTwoHoldersOfOneHeadOnlyTheOneWithTheLowerNameGivesUpItsParts() {
        startStandard(10);
        receive(chunks.get(1));
        receive(chunks.get(0));

        hear("00000000", id);
        assertNothingMoved();

        hear(OTHER, id);
        assertThat(actions.resend).hasSize(1);
    }

    @Test
    void aNoteForADeliveredPayloadIsAnsweredWithItsCancellation() {
        startStandard(10);
        chunks.forEach(this::receive);
        String handle = deliver();
        hear(OTHER, id);
        assertThat(actions.cancel).as("while the listener may yet fail").isEmpty();

        inbox.deleted(handle, actions);
        hear(OTHER, id);

        assertThat(actions.cancel).containsExactly(id);
    }

    @Test
    void askingForPartsThatNeverComeSlowsDownAndEndsWithTheHead() {
        startStandard(1);
        Lease head = receive(chunks.get(0));

        for (int second = 0; second < 360; second++) {
            int before = actions.notes.size();
            pollFor(Duration.ofSeconds(1));
            List.copyOf(actions.notes.subList(before, actions.notes.size())).forEach(note -> hear(note.sender(), id));
        }
        int asked = actions.notes.size();
        pollFor(Duration.ofHours(1));

        assertThat(actions.notes).hasSize(asked).hasSizeBetween(10, 50);
        assertThat(actions.release).containsExactly(head);
        assertThat(actions.warnings)
                .singleElement()
                .asString()
                .contains("dead-letter queue", "chunk4j.stitch.max-time");
    }

    @Test
    void aMessageThatNobodyCallsForIsReleasedUnlessThatWouldDeadLetterIt() {
        startStandard(2);
        Lease first = receive("on its first receive", "");
        receive("on its last", "", 2, Map.of());
        inbox.callEnded();

        pollFor(Duration.ofSeconds(3));
        assertThat(actions.release).containsExactly(first);

        pollFor(Duration.ofHours(1));
        assertThat(actions.release).containsExactly(first);
        assertThat(inbox.take(10, false)).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, Lease.NO_LIMIT})
    void pollsReadAheadOnlyForALoopAndOnlyWhereNothingCanBeDeadLettered(int limit) {
        startStandard(limit);
        List<Envelope> many = EnvelopeChopper.forText(150)
                .withCompression(Compression.NONE)
                .chop(Bodies.randomText(1, 3000).getBytes(UTF_8));
        receive(many.get(1));
        assertThat(inbox.advice())
                .extracting(PollAdvice::readAhead, PollAdvice::extraPolls)
                .containsOnly(0);

        inbox.callEnded();
        inbox.callStarted();
        assertThat(inbox.advice().readAhead()).isEqualTo(limit == 3 ? 0 : 10);

        receive(many.get(many.size() - 1));
        assertThat(inbox.advice().readAhead()).as("the head is next").isZero();
    }

    @Test
    void aConsumerThatMayNotSendSaysSoOnceAndHandsPartsBackAfterMaxTime() {
        startStandard(3);
        inbox.sendDenied("AccessDenied", actions);
        inbox.sendDenied("AccessDenied", actions);
        Lease part = receivePart(2, Map.of());
        receive(chunks(2).get(0));

        pollFor(Duration.ofMinutes(4));
        assertNothingMoved();
        pollFor(Duration.ofMinutes(2));

        assertThat(actions.release).contains(part);
        assertThat(actions.notes).isEmpty();
        assertThat(actions.warnings).singleElement().asString().contains("sqs:SendMessage");
    }

    @Test
    void aLargeFleetIsAdvisedOnceToUseAStore() {
        startStandard(3);
        IntStream.range(2, 16).forEach(instance -> hear("%08x".formatted(instance), id));
        assertThat(actions.warnings).isEmpty();

        IntStream.range(16, 64).forEach(instance -> hear("%08x".formatted(instance), id));

        assertThat(actions.warnings).singleElement().asString().contains("16 instances", "chunk4j.store.type");
    }
}

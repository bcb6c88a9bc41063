package io.chunk4j.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.testing.Samples;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FramesTest {

    private final List<Envelope> envelopes = EnvelopeChopper.forBytes(146).chop(Samples.RANDOM.of(new Random(1), 300));

    @Test
    void readsOneByteAtATimeAndNothingBeyondTheFrame() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (Envelope envelope : envelopes) {
            Frames.write(out, envelope);
            out.write('!');
        }
        InputStream in = new TricklingStream(out.toByteArray());

        for (Envelope envelope : envelopes) {
            assertThat(Frames.read(in, 146)).contains(envelope);
            assertThat(in.read()).isEqualTo('!');
        }
        assertThat(Frames.read(in, 146)).isEmpty();
    }

    @Test
    void aStreamThatEndsAnywhereInsideAFrameIsAnError() throws IOException {
        byte[] frame = fullFrame();
        for (int length = 1; length < frame.length; length++) {
            InputStream cut = new ByteArrayInputStream(frame, 0, length);

            assertThatThrownBy(() -> Frames.read(cut, 146))
                    .isInstanceOf(CorruptChunkException.class)
                    .hasMessageStartingWith("The stream ends");
        }
    }

    @Test
    void refusesAFrameOverTheLimitWithoutReadingIt() throws IOException {
        InputStream in = new ByteArrayInputStream(fullFrame());

        assertThatThrownBy(() -> Frames.read(in, 145))
                .isInstanceOf(PayloadTooLargeException.class)
                .hasMessage("The frame has 146 bytes, more than the 145 allowed by maxSize");
        assertThat(in.available()).isEqualTo(146);
    }

    @Test
    void readsTheLengthAsUnsigned() {
        assertThatThrownBy(() -> Frames.read(new ByteArrayInputStream(new byte[] {-1, -1, -1, -1}), Integer.MAX_VALUE))
                .hasMessageContaining("4294967295 bytes");
    }

    private byte[] fullFrame() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Frames.write(out, envelopes.get(1));
        return out.toByteArray();
    }
}

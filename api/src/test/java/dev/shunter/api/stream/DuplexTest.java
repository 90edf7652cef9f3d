package dev.shunter.api.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.api.stream.Frame.Kind;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class DuplexTest {
    private final List<CompletableFuture<Duplex>> ends = List.of(new CompletableFuture<>(), new CompletableFuture<>());

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void everyChunkComesOnceAndInOrderThoughTheLinkLosesAndRepeatsFrames(long seed) throws Exception {
        int chunks = 3 * Duplex.WINDOW;
        try (Duplex one = open(0, new Random(seed));
                Duplex other = open(1, new Random(-seed))) {
            write(one, chunks, new AtomicInteger());
            write(other, chunks, new AtomicInteger());
            for (int i = 0; i < chunks; i++) {
                assertThat(one.read().text()).isEqualTo("chunk " + i);
                assertThat(other.read().text()).isEqualTo("chunk " + i);
            }
        }
    }

    @Test
    void aWriterWaitsForItsReaderUntilThatLeaves() throws Exception {
        AtomicInteger written = new AtomicInteger();
        try (Duplex writer = open(0, null)) {
            Duplex reader = open(1, null);
            Thread writing = write(writer, Integer.MAX_VALUE, written);
            while (written.get() < Duplex.WINDOW || writing.getState() != Thread.State.WAITING) {
                Thread.onSpinWait();
            }
            assertThat(written).hasValue(Duplex.WINDOW);

            reader.close();
            writing.join();

            assertThat(written).hasValue(Duplex.WINDOW);
        }
    }

    @Test
    void silenceCountsOnlyWhileTheLinkIsUp() throws Exception {
        AtomicInteger sent = new AtomicInteger();
        Link deaf = new Link() {
            @Override
            public void send(Frame frame) {
                sent.incrementAndGet();
            }

            @Override
            public boolean isUp() {
                return sent.get() >= 3;
            }
        };
        try (Duplex end = Duplex.open("w", 1, deaf, silence -> !silence.isZero())) {
            assertThat(end.read()).isNull();
            end.closed().join();
        }
        // Three while it was down, one more, and the farewell.
        assertThat(sent).hasValue(5);
    }

    /** With dice, its link loses or repeats one frame in 25. */
    private Duplex open(int side, Random dice) {
        Link link = frame -> {
            int roll = dice == null ? 49 : dice.nextInt(50);
            for (int copies = roll < 2 ? 2 * roll : 1; copies > 0; copies--) {
                ends.get(1 - side).join().accept(throughBytes(frame));
            }
        };
        ends.get(side).complete(Duplex.open("w", 1, link, silence -> false));
        return ends.get(side).join();
    }

    private static Frame throughBytes(Frame frame) {
        try {
            return Frame.read(new DataInputStream(new ByteArrayInputStream(frame.toBytes())));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Thread write(Duplex end, int chunks, AtomicInteger written) {
        Thread thread = new Thread(new FutureTask<>(() -> {
            while (written.get() < chunks && end.write(Kind.DATA, "chunk " + written.get())) {
                written.incrementAndGet();
            }
            return true;
        }));
        thread.start();
        return thread;
    }
}

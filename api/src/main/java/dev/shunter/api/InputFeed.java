package dev.shunter.api;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.stream.Daemons;
import dev.shunter.api.stream.Duplex;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.Frame.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Copies a client's input to its job's run, on a thread of its own. It reads nothing until a run has begun. */
final class InputFeed {
    private final InputStream in;
    private @Nullable Duplex run;
    private boolean given;
    private boolean ended;
    private volatile @Nullable IOException failure;

    InputFeed(InputStream in) {
        this.in = in;
    }

    /** Lets a run begin, with this word. Returns false if an earlier run has had some of the input. */
    synchronized boolean turnTo(Duplex next, String begin) throws InterruptedException {
        if (given) {
            return false;
        }
        next.write(Kind.BEGIN, begin);
        if (ended) {
            next.write(Kind.END, "");
        } else if (run == null) {
            Daemons.start("input", this::copy);
        }
        run = next;
        return true;
    }

    synchronized boolean hasGiven() {
        return given;
    }

    /** Why the input could not be read to its end. The run's stream is then closed, so that the job does not take a part for the whole. */
    @Nullable
    IOException failure() {
        return failure;
    }

    private void copy() {
        byte[] buffer = new byte[Frame.MOST_BYTES];
        try {
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                if (!runFor(false).write(Kind.DATA, Arrays.copyOf(buffer, count))) {
                    return;
                }
            }
            runFor(true).write(Kind.END, "");
        } catch (IOException e) {
            failure = e;
            runFor(false).close();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized Duplex runFor(boolean end) {
        given |= !end;
        ended |= end;
        return requireNonNull(run);
    }
}

package dev.shunter.cli.jobs;

import dev.shunter.api.OutputListener;
import dev.shunter.cli.output.JobText;
import dev.shunter.cli.output.Terminal;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** Gives a job's two streams to this command's own. */
final class RunOutput implements OutputListener {
    private final JobText output;
    private final JobText errors = JobText.ofErrors();
    private final @Nullable RawTerminal terminal;
    private volatile boolean begun;
    private boolean whole = true;

    /** The user's terminal is given if it stands for the job's, whose control characters are then meant for it. */
    RunOutput(@Nullable RawTerminal terminal) {
        this.output = terminal != null ? JobText.unchanged() : new JobText();
        this.terminal = terminal;
    }

    @Override
    public synchronized void begin(String run) {
        begun = true;
        passKeys(true);
    }

    @Override
    public void write(byte[] bytes) {
        output.write(bytes);
    }

    @Override
    public void writeError(String run, byte[] bytes) {
        inUsualMode(() -> errors.write(bytes));
    }

    @Override
    public void gap(String text) {
        whole = false;
        output.markGap(text);
    }

    @Override
    public void note(String note) {
        inUsualMode(() -> {
            end();
            Terminal.note(note);
        });
    }

    /** In raw mode, a line's end would not return the cursor. */
    private synchronized void inUsualMode(Runnable printing) {
        passKeys(false);
        printing.run();
        passKeys(true);
    }

    private void passKeys(boolean raw) {
        try {
            if (terminal != null && begun) {
                terminal.setRaw(raw);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public boolean hasEnough() {
        return Terminal.isOutputClosed() || Terminal.isErrorClosed();
    }

    boolean hasBegun() {
        return begun;
    }

    boolean isWhole() {
        return whole;
    }

    /** Before a note or the prompt. */
    void end() {
        output.endShownLine();
        errors.endShownLine();
    }
}

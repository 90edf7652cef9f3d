package dev.shunter.cli.jobs;

import dev.shunter.api.OutputListener;
import dev.shunter.cli.output.JobText;
import dev.shunter.cli.output.Terminal;

/** Gives a job's two streams to this command's own. */
final class RunOutput implements OutputListener {
    private final JobText output = new JobText();
    private final JobText errors = JobText.ofErrors();
    private volatile boolean begun;

    @Override
    public void write(byte[] bytes) {
        begun = true;
        output.write(bytes);
    }

    @Override
    public void writeError(String run, byte[] bytes) {
        begun = true;
        errors.write(bytes);
    }

    @Override
    public void note(String note) {
        end();
        Terminal.note(note);
    }

    @Override
    public boolean hasEnough() {
        return Terminal.isOutputClosed();
    }

    boolean hasBegun() {
        return begun;
    }

    /** Before a note or the prompt. */
    void end() {
        output.endShownLine();
        errors.endShownLine();
    }
}

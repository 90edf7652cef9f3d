package dev.shunter.cli.output;

import dev.shunter.api.Event;
import dev.shunter.api.Listener;
import org.jspecify.annotations.Nullable;

/** Shows how an operation is getting on: its notes, its progress, and each event as a sentence. */
public class TerminalListener implements Listener, AutoCloseable {
    private Listener.@Nullable Stage stage;
    private @Nullable Progress bar;

    @Override
    public void progress(Listener.Stage now, long done, long total) {
        if (bar == null || now != stage) {
            close();
            stage = now;
            bar = new Progress(now == Listener.Stage.SUBMITTING ? "Submitting" : "Waiting", (int) total);
        }
        bar.show((int) done);
    }

    @Override
    public void note(String text) {
        Terminal.note(text);
    }

    @Override
    public void event(Event event) {
        Terminal.print(event.description());
    }

    /** Wipes the progress bar. */
    @Override
    public final void close() {
        if (bar != null) {
            bar.close();
            bar = null;
        }
    }
}

package dev.shunter.cli.output;

import dev.shunter.api.Event;
import dev.shunter.api.Listener;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Shows how an operation is getting on: its notes, its progress, and each event as a sentence. */
public class TerminalListener implements Listener, AutoCloseable {
    private Listener.@Nullable Stage stage;
    private @Nullable ProgressLine bar;
    private @Nullable Supplier<String> remarks;

    /** What the bar is to say beside its counts. It is asked now and then, on another thread, and only if there is a bar. */
    public final void remarkWhileWaiting(Supplier<String> source) {
        remarks = source;
    }

    @Override
    public void progress(Listener.Stage now, long done, long total) {
        if (bar == null || now != stage) {
            close();
            stage = now;
            bar = now == Listener.Stage.SUBMITTING
                    ? new ProgressLine("Submitting", (int) total)
                    : new ProgressLine("Waiting", (int) total, remarks);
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

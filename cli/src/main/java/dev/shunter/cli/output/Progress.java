package dev.shunter.cli.output;

import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar on a terminal, and nothing elsewhere. */
public final class Progress implements AutoCloseable {
    private final String task;
    private final int total;
    private final boolean shown = Terminal.showsProgress();
    private final long createdAt = System.nanoTime();
    private @Nullable ProgressBar bar;

    public Progress(String task, int total) {
        this.task = task;
        this.total = total;
    }

    public void show(int done) {
        // A run that is over in a blink needs no bar, nor the time that it takes to set one up.
        if (shown && bar == null && System.nanoTime() - createdAt > 300_000_000) {
            bar = new ProgressBarBuilder()
                    .setTaskName(task)
                    .setInitialMax(total)
                    .setUpdateIntervalMillis(100)
                    .setStyle(ProgressBarStyle.ASCII)
                    .setConsumer(new Line())
                    .continuousUpdate()
                    .clearDisplayOnFinish()
                    .build();
        }
        if (bar != null) {
            bar.stepTo(done);
        }
    }

    @Override
    public void close() {
        if (bar != null) {
            bar.close();
            bar = null;
        }
    }

    /** The library's own output asks JLine about the terminal, and JLine then lets Ctrl-C skip the clean-up. */
    private static final class Line extends ConsoleProgressBarConsumer {
        Line() {
            super(System.err, 78);
        }

        /** The bar has been wiped, so its line can be used again. */
        @Override
        public void close() {}
    }
}

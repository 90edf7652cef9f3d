package dev.shunter.cli.output;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar on a terminal, and nothing elsewhere. */
public final class ProgressLine implements AutoCloseable {
    private static final long REMARK_GAP_NANOS = Duration.ofSeconds(2).toNanos();

    private final String task;
    private final int total;
    private final boolean shown = Terminal.showsProgress();
    private final long createdAt = System.nanoTime();
    private final @Nullable Supplier<String> remarks;
    private volatile @Nullable ProgressBar bar;

    public ProgressLine(String task, int total) {
        this(task, total, null);
    }

    /** @param remarks to be shown in place of the bar's own guess at the time that is left */
    ProgressLine(String task, int total, @Nullable Supplier<String> remarks) {
        this.remarks = remarks;
        this.task = task;
        this.total = total;
    }

    public void show(int done) {
        // A run that is over in a blink needs no bar, nor the time that it takes to set one up.
        if (shown && bar == null && System.nanoTime() - createdAt > 300_000_000) {
            ProgressBarBuilder builder = new ProgressBarBuilder()
                    .setTaskName(task)
                    .setInitialMax(total)
                    .setUpdateIntervalMillis(100)
                    .setStyle(ProgressBarStyle.ASCII)
                    .setConsumer(new Line())
                    .continuousUpdate()
                    .clearDisplayOnFinish();
            bar = (remarks == null ? builder : builder.hideEta()).build();
            if (remarks != null) {
                Thread asking = new Thread(() -> keepAsking(remarks), "remarks");
                asking.setDaemon(true);
                asking.start();
            }
        }
        if (bar != null) {
            bar.stepTo(done);
        }
    }

    /** An answer may take reading a million jobs, so it rests nine times as long as that took. */
    private void keepAsking(Supplier<String> source) {
        for (ProgressBar shownBar = bar; shownBar != null; shownBar = bar) {
            long askedAt = System.nanoTime();
            try {
                shownBar.setExtraMessage(source.get());
            } catch (RuntimeException e) {
                // The wait itself says what is wrong.
                shownBar.setExtraMessage("");
            }
            LockSupport.parkNanos(Math.max(REMARK_GAP_NANOS, 9 * (System.nanoTime() - askedAt)));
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

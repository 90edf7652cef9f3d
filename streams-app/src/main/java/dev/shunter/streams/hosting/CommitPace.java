package dev.shunter.streams.hosting;

import dev.shunter.streams.workarounds.EndOfPoll;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/**
 * Asks for a live router's commits. Kafka Streams would commit at a fixed interval, and with a short one, a router that has fallen behind
 * spends most of its time on that. So its interval is long, and this commits sooner whenever there is no input left.
 */
public final class CommitPace {
    /** The setting with the least milliseconds between such commits. Without it, Kafka Streams' interval is all that counts. */
    public static final String SETTING = "shunter.commit.pace.ms";

    private final ProcessingContext context;
    private final @Nullable Long pace;
    private final Alarm alarm;

    public CommitPace(ProcessingContext context) {
        this.context = context;
        this.pace = (Long) context.appConfigs().get(SETTING);
        this.alarm = new Alarm(context, () -> afterWork(false));
    }

    /** It is urgent if a machine may stand idle until the commit. */
    public void afterWork(boolean urgent) {
        EndOfPoll end = EndOfPoll.ofThisThread();
        if (pace != null && end.isReached()) {
            long wait = urgent && end.followsFewRecords() ? 0 : pace - end.millisSinceCommit();
            if (wait > 0) {
                alarm.setBy(context.currentSystemTimeMs() + wait);
            } else {
                alarm.cancel();
                context.commit();
            }
        }
    }

    void close() {
        alarm.cancel();
    }
}

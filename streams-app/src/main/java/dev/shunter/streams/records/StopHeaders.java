package dev.shunter.streams.records;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.StopCause;
import dev.shunter.schemas.StopDetails;
import org.jspecify.annotations.Nullable;

/** The header {@code shunter.stop}, of events and of listed jobs. */
final class StopHeaders {
    private StopHeaders() {}

    static @Nullable StopDetails of(Event event) {
        if (event instanceof Event.Started e
                && (e.resumed() > 0 || e.job().traits().resumable())) {
            return new StopDetails(e.job().traits().resumable(), e.resumed(), null, null);
        } else if (event instanceof Event.Stopped e) {
            return of(e.job(), 0, e.cause());
        }
        return event instanceof Event.Requeued e ? of(e.job(), 0, e.cause()) : null;
    }

    static @Nullable StopDetails of(Job job, int resumed, @Nullable StopCause cause) {
        boolean resumable = job.traits().resumable();
        if (cause != null) {
            return new StopDetails(resumable, resumed, EventRecords.word(cause.reason()), cause.subject());
        }
        return resumed == 0 ? null : new StopDetails(resumable, resumed, null, null);
    }
}

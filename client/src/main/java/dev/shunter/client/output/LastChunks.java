package dev.shunter.client.output;

import dev.shunter.schemas.JobStatus;
import java.time.Duration;
import java.time.Instant;

/** Whether more output may still come. A worker publishes a run's last chunks a little after it has reported its end. */
final class LastChunks {
    static final Duration DELAY = Duration.ofSeconds(3);

    private long dueBy = System.nanoTime();

    void expect() {
        dueBy = System.nanoTime() + DELAY.toNanos();
    }

    void expectIfJustEnded(JobStatus job, Instant now) {
        if (job.getEndedAt() != null && job.getEndedAt().plus(DELAY).isAfter(now)) {
            expect();
        }
    }

    boolean mayCome() {
        return System.nanoTime() - dueBy < 0;
    }
}

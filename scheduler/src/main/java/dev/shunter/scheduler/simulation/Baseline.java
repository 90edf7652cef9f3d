package dev.shunter.scheduler.simulation;

import java.util.Locale;

/** The rules that clusters commonly use, to compare the policies with. Like those, they see only expected times. */
enum Baseline {
    /** The next machine that can run the job. */
    ROUND_ROBIN,
    /** The fewest unfinished jobs, then the fastest. */
    SHORTEST_QUEUE,
    /** The earliest expected completion at the queue's end. */
    EARLIEST_FINISH,
    /** One queue: the oldest job that an idle machine can run takes the fastest such machine. */
    SHARED_FIFO,
    /** One queue: of all pairs of a waiting job and an idle machine, the highest weight / time starts. */
    SHARED_WSPT,
    /** First come, first served, and later jobs fill the gaps before a wide one if they do not delay it. */
    BACKFILL;

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    Schedule run(Workload workload) {
        return switch (this) {
            case ROUND_ROBIN, SHORTEST_QUEUE, EARLIEST_FINISH -> new OwnQueues(workload, this).run();
            case SHARED_FIFO, SHARED_WSPT -> new SharedQueue(workload, this == SHARED_WSPT).run();
            // With no wide job and no resources there is no gap to fill.
            case BACKFILL -> workload.isPacked() ? new Backfill(workload).run() : SHARED_FIFO.run(workload);
        };
    }
}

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
    SHARED_WSPT;

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    Schedule run(Workload workload) {
        return this == SHARED_FIFO || this == SHARED_WSPT
                ? new SharedQueue(workload, this == SHARED_WSPT).run()
                : new OwnQueues(workload, this).run();
    }
}

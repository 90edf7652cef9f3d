package dev.shunter.scheduler.simulation;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.ReleaseFactor;
import java.util.Map;
import java.util.function.IntConsumer;

/** Drives a replay pool directly. The topology is the other driver, and gives the same schedule. */
public final class Simulation {
    private Simulation() {}

    public static Schedule run(Workload workload, Policy policy, ReleaseFactor c) {
        return run(workload, PoolSettings.replay(policy, c), false, completed -> {});
    }

    /**
     * Throws {@link Refusal} if the policy cannot run the jobs.
     *
     * @param fair whether the jobs' owners get fair shares, which needs {@code auto}
     * @param progress told how many jobs have completed, after each
     */
    public static Schedule run(Workload workload, PoolSettings settings, boolean fair, IntConsumer progress) {
        if (settings.live()) {
            throw new IllegalArgumentException("only a replay pool can be simulated");
        }
        workload.checkFor(settings.policy());
        ScheduleRecorder recorder = new ScheduleRecorder(workload);
        Pool pool = Pool.open(settings, workload.machines(), 0, (sequence, time, event) -> {
            if (event instanceof Event.Assigned assigned && assigned.occasion() == Event.Occasion.ARRIVED) {
                recorder.arrived(assigned.job().id(), assigned.cost().total());
            } else if (event instanceof Event.Requeued stopped) {
                recorder.stopped(
                        stopped.job().id(),
                        stopped.run().machines(),
                        stopped.run().start(),
                        time,
                        requireNonNull(stopped.cause()));
            } else if (event instanceof Event.Completed completed) {
                Event.Run run = requireNonNull(completed.run());
                recorder.completed(completed.job().id(), run.machines(), run.start(), time);
                progress.accept(recorder.progress());
            }
        });
        pool.setStopCost(workload.stopCost());
        if (fair) {
            pool.share(new Note.Shares(true, Map.of()));
        }
        for (int i = 0; i < workload.size(); i++) {
            pool.submit(workload.job(i, settings.policy()));
        }
        pool.close();
        pool.advanceTo(0);
        return recorder.finish();
    }
}

package dev.shunter.streams.store;

import dev.shunter.scheduler.Change;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Selector;
import dev.shunter.scheduler.Setbacks;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Totals;
import dev.shunter.scheduler.Traits;
import java.util.List;
import java.util.Map;

/** An entry of each kind that format version 2 adds. */
final class SecondVersion {
    private static final Note.Trend TREND = new Note.Trend(3, 1.5, 0.25);
    private static final RunTimes TIMES = new RunTimes(List.of("cpu"), new long[] {200}, new long[] {200});

    static final PoolStore.Header HEADER = new PoolStore.Header(
            new PoolSettings(true, Policy.AUTO, ReleaseFactor.TWO_THIRDS, 3_000_000, 99, 0.25),
            Event.Phase.OPEN,
            false,
            500,
            42,
            8,
            new Totals(1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0));

    static final List<PoolStore.JobEntry> JOBS = List.of(
            job(
                    20,
                    RunTimes.unknown(List.of()),
                    new PoolStore.Plan(
                            TIMES,
                            "cpu",
                            List.of(8),
                            true,
                            new Setbacks(List.of("w"), 2, "j21"),
                            List.of("b"),
                            null,
                            0,
                            List.of(),
                            Progress.NONE,
                            null)),
            job(21, RunTimes.unknown(List.of("cpu")), PoolStore.Plan.NONE),
            job(22, TIMES.hidden(), PoolStore.Plan.NONE),
            job(23, RunTimes.onAnyClass(5), PoolStore.Plan.NONE),
            job(24, TIMES.orOnAnyOtherClass(5), PoolStore.Plan.NONE));

    static final List<Note> NOTES = List.of(
            new Note.Queue("cpu", 7, 600, true, 700, "o", new Note.Reservation(21, "w", 800, true, 0), Map.of()),
            new Note.Worker("w", 1, 2, 3, 4, 5, 6, "g", true, 7, 8, "x", "full"),
            new Note.Tally("j", 9, 8, 1, 2, 3, 4),
            new Note.Sweep(new Selector("j", "o"), new Change.Reweight(5), 21),
            new Note.Verdict("b", "it failed"),
            new Note.PoolHistory(TREND, TREND, TREND, TREND, Map.of("cpu", TREND)),
            new Note.History(
                    true,
                    "größe",
                    4,
                    2.5,
                    TREND,
                    TREND,
                    64,
                    Map.of("cpu", new Note.ClassHistory(TREND, 3, 1, 128)),
                    null,
                    null));

    private SecondVersion() {}

    private static PoolStore.JobEntry job(long arrival, RunTimes times, PoolStore.Plan plan) {
        Job job = new Job(
                "j." + arrival,
                100,
                1,
                times,
                0,
                new JobLaunch(List.of(), 0, 0, 9, Map.of()),
                Traits.of("größe", 2.5, "o", 2),
                Ties.of("j", 5, List.of("a", "b")));
        return new PoolStore.JobEntry(arrival, job, PoolStore.Stage.QUEUED, 7, 400, 1, 0, plan);
    }
}

package dev.shunter.streams.store;

import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.HoldReason;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Selector;
import dev.shunter.scheduler.Setbacks;
import dev.shunter.scheduler.Share;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import dev.shunter.scheduler.Update;
import dev.shunter.scheduler.WorkerNames;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** An entry of each kind that format version 3 adds. */
final class ThirdVersion {
    // The stored job begins 5 microseconds after the epoch. Records hold milliseconds, so that is 0.
    private static final Resources RESOURCES = Resources.of(Map.of("gpus", 2L, "memory", 1L << 34));
    private static final Job JOB = new Job(
            "s.1",
            0,
            1,
            RunTimes.unknown(List.of()),
            0,
            new JobLaunch(List.of("a"), 0, 0, 5, Map.of("b", "größe", "a", "")),
            Traits.of(
                            null,
                            1,
                            null,
                            new JobNeeds(1, Set.of(Ability.COMMANDS, Ability.STOPS), RESOURCES, null, WorkerNames.ANY))
                    .withResumable(true),
            new Ties("s", 2, List.of("x", "y"), Set.of("x"), Set.of("y"), Set.of(), Set.of(), false, 4, true, 0));
    static final PoolStore.MachineEntry MACHINE = new PoolStore.MachineEntry(
            0,
            "m",
            "c",
            "w",
            false,
            1,
            2,
            3,
            4,
            Set.of(Ability.COMMANDS, Ability.USERS, Ability.LIMITS, Ability.STOPS),
            RESOURCES,
            null,
            null);
    static final PoolStore.JobEntry ENTRY = new PoolStore.JobEntry(
            1,
            JOB,
            PoolStore.Stage.HELD,
            PoolStore.NO_MACHINE,
            0,
            1,
            0,
            new PoolStore.Plan(
                    null,
                    null,
                    List.of(),
                    false,
                    Setbacks.NONE,
                    List.of(),
                    HoldReason.USER,
                    2.5,
                    List.of(1, 3),
                    new Progress(
                            2,
                            Map.of("c", 8L),
                            new Progress.Current(1, 2, 3, new StopCause(StopCause.Reason.MOVE, "d"), 4)),
                    "w"));
    private static final Note.Trend TREND = new Note.Trend(1, 2, 3);
    static final List<Note> NOTES = List.of(
            new Note.History(
                    true,
                    "k",
                    1,
                    2,
                    TREND,
                    TREND,
                    3,
                    Map.of(),
                    new Note.RecentUse(4, 5, List.of(6L), List.of(7L)),
                    null),
            new Note.Shares(true, Map.of("ada", new Share(2500, 8, 0))),
            new Note.StopCost(1, true, 2),
            new Note.Sweep(
                    new Selector("s", "ada"), new Update(1L, 2, 3, List.of("c"), 4, true, 5L, Map.of("gpus", 0L)), 1),
            new Note.Throttle("s", 4),
            new Note.Turn("c", null, 7),
            new Note.Turn("c", "ada", 9));

    private ThirdVersion() {}
}

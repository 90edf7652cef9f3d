package dev.shunter.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.records.JobRecords;
import dev.shunter.records.PoolRecords;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import dev.shunter.schemas.ClosePool;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Tick;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Random wide jobs through the topology and its records, against the scheduler alone, as {@code simulate} drives it. */
class ReplayEqualsPoolTest {
    private static final List<MachineGroup> MACHINES =
            List.of(MachineGroup.ofWorkers("a", 2, 4), MachineGroup.ofWorkers("b", 1, 3));

    @Test
    void theScheduleIsTheSame(@TempDir Path state) {
        try (RouterDriver router = new RouterDriver(state, 1)) {
            for (int seed = 0; seed < 25; seed++) {
                String name = "p" + seed;
                Random random = new Random(seed);
                PoolSettings settings = new PoolSettings(
                        false,
                        Policy.AUTO,
                        ReleaseFactor.TWO_THIRDS,
                        PoolSettings.DEFAULT_LEASE,
                        1000,
                        random.nextInt(3) / 4.0);
                List<String> ends = new ArrayList<>();
                Pool pool = Pool.open(settings, MACHINES, 0, (sequence, time, event) -> {
                    if (event instanceof Event.Completed end) {
                        ends.add(end.job().id() + " " + end.run().machine() + " " + time);
                    }
                });
                router.send(PoolRecords.open(name, settings, MACHINES, null));
                long release = 0;
                for (int i = 0; i < 60; i++) {
                    release += random.nextInt(8);
                    Job job = job("j" + i, release, random);
                    pool.submit(job);
                    router.send(JobRecords.toReplay(name, job), new Tick(name, release));
                }
                pool.close();
                pool.advanceTo(0);
                router.send(new ClosePool(name));
                assertThat(router.events(Completion.class).stream()
                                .filter(end -> end.getPool().equals(name))
                                .map(end -> end.getJob() + " " + end.getMachine() + " " + end.getTime()))
                        .hasSize(60)
                        .containsExactlyElementsOf(ends);
            }
        }
    }

    private static Job job(String id, long release, Random random) {
        RunTimes times = new RunTimes(
                List.of("a", "b"),
                random.longs(2, 1, 50).toArray(),
                random.longs(2, 1, 50).toArray());
        Traits traits = Traits.of(
                "k" + random.nextInt(3), 1 + random.nextInt(5), "o" + random.nextInt(2), 1 + random.nextInt(4));
        return new Job(
                id,
                release,
                1 + random.nextInt(3),
                random.nextBoolean() ? times : times.hidden(),
                0,
                JobLaunch.PLAIN,
                traits,
                Ties.NONE);
    }
}

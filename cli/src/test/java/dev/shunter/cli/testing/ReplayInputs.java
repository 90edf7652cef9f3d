package dev.shunter.cli.testing;

import dev.shunter.generator.Generator;
import dev.shunter.generator.Mix;
import dev.shunter.generator.Recipe;
import dev.shunter.records.JobRecords;
import dev.shunter.records.PoolRecords;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.schemas.ClosePool;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.MachineCount;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.PoolOpening;
import dev.shunter.schemas.PoolRequest;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.WorkerCount;
import dev.shunter.trace.Machines;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecordBase;

/** The records that open, feed and close the replay pools {@code replay0}, {@code replay1} and so on. */
public final class ReplayInputs {

    private ReplayInputs() {}

    /** The pools take the policies in turn. From the sixth on they are overloaded, so that closing drains them in slices. Those of auto have wide jobs, learn their times, and stop some. */
    public static List<SpecificRecordBase> of(int pools, int jobs, List<Policy> policies) {
        return of(pools, jobs, policies, true);
    }

    /** The same with the times given, where a release may change nothing, in records that any release with the policy reads. */
    public static List<SpecificRecordBase> withGivenTimes(int pools, int jobs, List<Policy> policies) {
        return of(pools, jobs, policies, false).stream()
                .map(ReplayInputs::shortest)
                .toList();
    }

    private static SpecificRecordBase shortest(SpecificRecordBase input) {
        if (input instanceof JobSubmission job) {
            // Releases differ in what auto does when a job overruns, so its jobs take just their expected times.
            job.setActual(job.getKind() == null ? job.getActual() : job.getTime());
            SpecificRecordBase shorter = job.getKind() == null ? new SubmitJob() : new JobRequest();
            shorter.getSchema().getFields().forEach(field -> shorter.put(field.pos(), job.get(field.name())));
            return shorter;
        }
        if (!(input instanceof PoolOpening p)) {
            return input;
        }
        if (p.getPolicy().equals(Policy.AUTO.label())) {
            List<WorkerCount> workers = p.getMachines().stream()
                    .map(group -> new WorkerCount(group.getMachineClass(), group.getCount(), group.getSlots()))
                    .toList();
            return new PoolRequest(
                    p.getPool(),
                    p.getMode(),
                    p.getPolicy(),
                    p.getC(),
                    workers,
                    p.getLease(),
                    p.getMaxJobs(),
                    p.getOldestShare());
        }
        List<MachineCount> machines = p.getMachines().stream()
                .map(group -> new MachineCount(group.getMachineClass(), group.getCount()))
                .toList();
        return new OpenPool(p.getPool(), p.getMode(), p.getPolicy(), p.getC(), machines, p.getLease(), p.getMaxJobs());
    }

    private static List<SpecificRecordBase> of(int pools, int jobs, List<Policy> policies, boolean learnt) {
        List<SpecificRecordBase> inputs = new ArrayList<>();
        List<Generator> generators = new ArrayList<>();
        for (int pool = 0; pool < pools; pool++) {
            Policy policy = policies.get(pool % policies.size());
            Machines machines = Machines.parse(policy == Policy.AUTO ? "a=1x4@3,b=5x6" : "a=4@3,b=30");
            inputs.add(PoolRecords.open(
                    "replay" + pool,
                    PoolSettings.replay(policy, ReleaseFactor.TWO_THIRDS),
                    machines.groups(),
                    learnt && policy == Policy.AUTO ? (Long) 500_000L : null));
            generators.add(new Generator(new Recipe(
                    jobs / pools,
                    machines,
                    pool < 5 ? 0.95 : 20,
                    60_000_000,
                    3,
                    1,
                    0.5,
                    0.1,
                    List.of(1_000_000L, 3_000_000L),
                    0.5,
                    pool,
                    policy == Policy.AUTO ? new Mix(20, 3, List.of(1, 1, 2, 4)) : Mix.NONE)));
        }
        for (int i = 0; i < jobs; i++) {
            Job job = generators.get(i % pools).next();
            RunTimes times = !learnt || job.traits().kind() == null
                    ? job.times()
                    : job.times().hidden();
            inputs.add(JobRecords.toReplay(
                    "replay" + i % pools,
                    new Job(
                            job.id(),
                            job.release(),
                            job.weight(),
                            times,
                            job.scv(),
                            job.launch(),
                            learnt && job.traits().kind() != null && i % 3 > 0
                                    ? job.traits().withResumable(true)
                                    : job.traits(),
                            Ties.NONE)));
        }
        IntStream.range(0, pools).forEach(pool -> inputs.add(new ClosePool("replay" + pool)));
        return inputs;
    }
}

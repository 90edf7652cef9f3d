import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Topic;
import java.util.List;
import java.util.Map;

/** The scheduler and the schemas with no Kafka. Times are microseconds, and weights millionths. */
public class LibraryExample {
    public static void main(String[] args) {
        // What a producer would write to shunter.arrivals, under the key "build", and what the router reads back.
        SubmitJob record = SubmitJob.newBuilder()
                .setPool("build")
                .setJob("render")
                .setTime(Map.of("cpu", 90_000_000L, "gpu", 30_000_000L))
                .build();
        SubmitJob read = (SubmitJob) Codec.decode(Topic.ARRIVALS, Codec.AVRO.encode(record));

        PoolSettings settings = PoolSettings.replay(Policy.PAPER, ReleaseFactor.TWO_THIRDS);
        List<MachineGroup> machines = List.of(new MachineGroup("cpu", 2), new MachineGroup("gpu", 1));
        Pool pool = Pool.open(settings, machines, 0, (sequence, time, event) -> {
            if (event instanceof Event.Started start) {
                System.out.println(start.job().id() + " starts on " + start.run().machine() + " at " + time / 1e6);
            }
        });
        pool.submit(new Job(read.getJob(), 0, read.getWeight(), RunTimes.exactly(read.getTime())));
        pool.advanceTo(60_000_000);
    }
}

package dev.shunter.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.avro.AvroBinary;
import dev.shunter.client.ClassLists;
import dev.shunter.client.ClusterException;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Launch;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Totals;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.records.Envelope;
import dev.shunter.streams.state.StoredInput;
import dev.shunter.streams.state.StoredJob;
import dev.shunter.streams.state.StoredMachine;
import dev.shunter.streams.state.StoredPool;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.utils.Bytes;

/**
 * The bytes of the {@code pools} store.
 *
 * <p>A key is the pool's name, a zero byte, a kind and an 8-byte number, so a pool's entries lie together with its own
 * entry first. A value is a format version and an Avro record.
 */
final class StoreFormat {
    static final byte VERSION = 1;

    static final byte POOL = 0;
    static final byte MACHINE = 1;
    static final byte JOB = 2;
    static final byte INPUT = 3;

    private static final int SUFFIX = 2 + Long.BYTES;
    private static final AvroBinary<StoredPool> POOLS = new AvroBinary<>(StoredPool::new);
    private static final AvroBinary<StoredMachine> MACHINES = new AvroBinary<>(StoredMachine::new);
    private static final AvroBinary<StoredJob> JOBS = new AvroBinary<>(StoredJob::new);
    private static final AvroBinary<StoredInput> INPUTS = new AvroBinary<>(StoredInput::new);

    record Key(String pool, byte kind, long number) {}

    private StoreFormat() {}

    static Bytes key(byte[] pool, byte kind, long number) {
        return Bytes.wrap(ByteBuffer.allocate(pool.length + SUFFIX)
                .put(pool)
                .put((byte) 0)
                .put(kind)
                .putLong(number)
                .array());
    }

    static Key readKey(Bytes key) {
        byte[] bytes = key.get();
        int end = bytes.length - SUFFIX;
        return new Key(
                new String(bytes, 0, end, UTF_8),
                bytes[end + 1],
                ByteBuffer.wrap(bytes).getLong(end + 2));
    }

    static void checkVersion(byte[] value) {
        if (value[0] != VERSION) {
            throw new ClusterException("the stored state has format version " + Byte.toUnsignedInt(value[0])
                    + ", and this release reads only version " + VERSION + "; run the newer release that wrote it");
        }
    }

    static byte[] write(long openedAt, PoolStore.Header header) {
        PoolSettings s = header.settings();
        Totals t = header.totals();
        return write(
                POOLS,
                new StoredPool(
                        openedAt,
                        s.live(),
                        s.policy().label(),
                        s.c().numerator(),
                        s.c().denominator(),
                        s.lease(),
                        s.maxJobs(),
                        header.phase().name(),
                        header.cancellingHeld(),
                        header.clock(),
                        header.sequence(),
                        header.machinesJoined(),
                        t.accepted(),
                        t.succeeded(),
                        t.failed(),
                        t.timedOut(),
                        t.cancelled(),
                        t.requeued(),
                        t.rejected(),
                        t.machinesLost(),
                        t.firstRelease(),
                        t.lastCompletion(),
                        t.weight(),
                        t.weightedCompletionTime(),
                        t.weightedFlowTime()));
    }

    static byte[] write(PoolStore.MachineEntry m) {
        return write(
                MACHINES,
                new StoredMachine(
                        m.name(),
                        m.machineClass(),
                        m.worker(),
                        m.draining(),
                        m.joinedAt(),
                        m.freeAt(),
                        m.wakeAt(),
                        m.busyTime()));
    }

    static byte[] write(PoolStore.JobEntry entry) {
        Job job = entry.job();
        RunTimes times = job.times();
        Launch launch = job.launch();
        List<Long> expected = new ArrayList<>();
        List<Long> actual = new ArrayList<>();
        boolean exact = times.isExact();
        for (int i = 0; i < times.classes().size(); i++) {
            expected.add(times.expected(i));
            if (!exact) {
                actual.add(times.actual(i));
            }
        }
        return write(
                JOBS,
                new StoredJob(
                        job.id(),
                        job.release(),
                        job.weight(),
                        times.classes(),
                        expected,
                        actual,
                        job.scv(),
                        launch.arguments(),
                        launch.retries(),
                        launch.timeLimit(),
                        entry.stage().name(),
                        entry.machine(),
                        entry.time(),
                        entry.attempt(),
                        entry.failures()));
    }

    static byte[] write(Envelope input) {
        return write(
                INPUTS,
                new StoredInput(
                        input.topic().name(), input.partition(), input.offset(), ByteBuffer.wrap(input.value())));
    }

    private static <T extends SpecificRecordBase> byte[] write(AvroBinary<T> binary, T record) {
        return binary.write(new byte[] {VERSION}, record);
    }

    static StoredPool readPool(byte[] value) {
        return read(POOLS, value);
    }

    static PoolStore.Header header(StoredPool p) {
        PoolSettings settings = new PoolSettings(
                p.getLive(),
                Policy.labelled(p.getPolicy()),
                new ReleaseFactor(p.getCNumerator(), p.getCDenominator()),
                p.getLease(),
                p.getMaxJobs());
        Totals totals = new Totals(
                p.getAccepted(),
                p.getSucceeded(),
                p.getFailed(),
                p.getTimedOut(),
                p.getCancelled(),
                p.getRequeued(),
                p.getRejected(),
                p.getMachinesLost(),
                p.getFirstRelease(),
                p.getLastCompletion(),
                p.getWeight(),
                p.getWeightedCompletionTime(),
                p.getWeightedFlowTime());
        return new PoolStore.Header(
                settings,
                Event.Phase.valueOf(p.getPhase()),
                p.getCancellingHeld(),
                p.getClock(),
                p.getSequence(),
                p.getMachinesJoined(),
                totals);
    }

    static PoolStore.MachineEntry readMachine(long number, byte[] value) {
        StoredMachine m = read(MACHINES, value);
        return new PoolStore.MachineEntry(
                (int) number,
                m.getName(),
                m.getMachineClass(),
                m.getWorker(),
                m.getDraining(),
                m.getJoinedAt(),
                m.getFreeAt(),
                m.getWakeAt(),
                m.getBusyTime());
    }

    static PoolStore.JobEntry readJob(long arrival, byte[] value, ClassLists classLists) {
        StoredJob j = read(JOBS, value);
        long[] expected = j.getExpected().stream().mapToLong(Long::longValue).toArray();
        long[] actual = j.getActual().isEmpty()
                ? expected
                : j.getActual().stream().mapToLong(Long::longValue).toArray();
        Launch launch = new Launch(j.getArgs(), j.getRetries(), j.getTimeLimit());
        Job job = new Job(
                j.getId(),
                j.getRelease(),
                j.getWeight(),
                new RunTimes(classLists.share(List.copyOf(j.getClasses())), expected, actual),
                j.getScv(),
                launch.equals(Launch.PLAIN) ? Launch.PLAIN : launch);
        return new PoolStore.JobEntry(
                arrival,
                job,
                PoolStore.Stage.valueOf(j.getStage()),
                j.getMachine(),
                j.getTime(),
                j.getAttempt(),
                j.getFailures());
    }

    static Envelope readInput(byte[] value) {
        StoredInput input = read(INPUTS, value);
        byte[] bytes = new byte[input.getValue().remaining()];
        input.getValue().get(bytes);
        return new Envelope(Topic.valueOf(input.getTopic()), input.getPartition(), input.getOffset(), bytes);
    }

    private static <T extends SpecificRecordBase> T read(AvroBinary<T> binary, byte[] value) {
        checkVersion(value);
        return binary.read(value, 1);
    }
}

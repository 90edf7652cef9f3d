package dev.shunter.streams.hosting;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Text;
import dev.shunter.text.Figures;
import java.util.List;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells an operator what becomes of a live pool and its workers. A line may be repeated after a failure, since a log has no transactions. */
final class PoolLog {
    private static final Logger LOG = LoggerFactory.getLogger(PoolLog.class);

    private final String pool;

    /** Each of a worker's slots has an event of its own, and one line does for them all. */
    private @Nullable List<Object> lastChange;

    PoolLog(String pool) {
        this.pool = pool;
    }

    void on(Event event, long time) {
        if (event instanceof Event.PoolChanged changed) {
            write("the pool is " + Figures.word(changed.phase()));
        } else if (event instanceof Event.MachineChanged changed) {
            List<Object> change = List.of(changed.worker(), changed.change(), time);
            if (!change.equals(lastChange)) {
                write("worker " + WorkerNames.ofSlot(changed.machine()) + " " + describe(changed));
            }
            lastChange = change;
        }
    }

    private static String describe(Event.MachineChanged changed) {
        return switch (changed.change()) {
            case JOINED -> "has joined, in class " + changed.machineClass();
            case DRAINING -> "is draining";
            case LEFT -> "has given up its idle slots";
            case LOST -> "is lost: it has sent no heartbeat for a whole lease";
            case REPLACED -> "is replaced by another of its name";
            case DISMISSED -> "is dismissed";
            case SET_ASIDE -> "takes no jobs: " + changed.reason();
            case RESUMED -> "takes jobs again";
        };
    }

    /** For an administrator's request that has been carried out. */
    void done(SpecificRecordBase request) {
        write("done: " + new String(Codec.JSON.encode(request), UTF_8));
    }

    private void write(String line) {
        LOG.info("Pool {}: {}", Text.printable(pool), Text.printable(line));
    }
}

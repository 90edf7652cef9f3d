package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.WorkerNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The room that a class keeps for wide jobs. The jobs that may use any worker have one reservation among them, and so do those that make
 * the same choice of workers. Otherwise a job that waits for one busy worker would keep all the others from gathering room.
 */
final class Reservations {
    record Held(QueuedJob job, Note.Reservation note) {
        WorkerNames choice() {
            return job.ticket.needs().workers();
        }
    }

    /** At most one for each worker. The one for any worker is first, and the rest go by name, which a restart does not change. */
    private List<Held> held = List.of();

    /** Those whose jobs have yet to be restored, by the job's arrival number. */
    private final Map<Long, Note.Reservation> saved = new HashMap<>();

    Reservations(Note.Queue queue) {
        if (queue.reservation() != null) {
            saved.put(queue.reservation().job(), queue.reservation());
        }
        queue.further().values().forEach(note -> saved.put(note.job(), note));
    }

    void restore(QueuedJob job) {
        Note.Reservation note = saved.isEmpty() ? null : saved.remove(job.order());
        if (note != null) {
            put(job, note);
        }
    }

    /** Later changes leave the list as it is. */
    List<Held> all() {
        return held;
    }

    boolean isEmpty() {
        return held.isEmpty();
    }

    boolean has(QueuedJob job) {
        return !held.isEmpty() && find(each -> each.job == job) != null;
    }

    @Nullable
    Held on(WorkerState worker) {
        return held.isEmpty() ? null : find(each -> each.note.worker().equals(worker.name));
    }

    @Nullable
    Held of(WorkerNames choice) {
        return held.isEmpty() ? null : find(each -> each.choice().equals(choice));
    }

    private @Nullable Held find(Predicate<Held> test) {
        return held.stream().filter(test).findFirst().orElse(null);
    }

    void put(QueuedJob job, Note.Reservation note) {
        drop(job);
        List<Held> more = new ArrayList<>(held);
        more.add(new Held(job, note));
        more.sort(Comparator.comparing((Held each) -> !each.choice().equals(WorkerNames.ANY))
                .thenComparing(each -> each.note.worker()));
        held = more;
    }

    void drop(QueuedJob job) {
        if (has(job)) {
            held = held.stream().filter(each -> each.job != job).toList();
        }
    }
}

package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A store in maps, whose order has nothing to do with the order of writing. */
final class MemoryStore implements PoolStore {
    final Map<Integer, PoolStore.MachineEntry> machines = new TreeMap<>(Comparator.reverseOrder());
    final Map<Long, PoolStore.JobEntry> jobs = new TreeMap<>(Comparator.reverseOrder());
    final Map<String, Note> notes = new TreeMap<>(Comparator.reverseOrder());
    private PoolStore.Header header;

    Pool restore(Event.Listener listener) {
        return restore(new Driver(listener, Archive.NONE, 0));
    }

    Pool restore(Driver driver) {
        return Pool.restore(
                header,
                List.copyOf(machines.values()),
                List.copyOf(jobs.values()),
                List.copyOf(notes.values()),
                driver);
    }

    @Override
    public void put(PoolStore.Header entry) {
        header = entry;
    }

    @Override
    public void put(PoolStore.MachineEntry machine) {
        machines.put(machine.number(), machine);
    }

    @Override
    public void put(PoolStore.JobEntry job) {
        jobs.put(job.arrival(), job);
    }

    @Override
    public void removeMachine(int number) {
        machines.remove(number);
    }

    @Override
    public void removeJob(long arrival) {
        assertThat(jobs.remove(arrival)).isNotNull();
    }

    @Override
    public void put(Note note) {
        notes.put(note.name(), note);
    }

    @Override
    public void removeNote(String name) {
        assertThat(notes.remove(name)).isNotNull();
    }
}

package dev.shunter.streams.legacy;

import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Setbacks;
import org.apache.kafka.common.header.Header;

/** Leaves out what the safeguards remember, for which version 1 has no room. */
record WithoutSafeguards(PoolStore store) implements PoolStore {
    @Override
    public void put(JobEntry job) {
        Plan plan = job.plan();
        store.put(
                plan.setbacks().equals(Setbacks.NONE)
                        ? job
                        : new JobEntry(
                                job.arrival(),
                                job.job(),
                                job.stage(),
                                job.machine(),
                                job.time(),
                                job.attempt(),
                                job.failures(),
                                new Plan(
                                        plan.estimate(),
                                        plan.trial(),
                                        plan.otherMachines(),
                                        plan.byAge(),
                                        Setbacks.NONE,
                                        plan.awaits())));
    }

    @Override
    public void put(Note note) {
        if (!(note instanceof Note.Worker)) {
            store.put(note);
        }
    }

    @Override
    public void put(Header header) {
        store.put(header);
    }

    @Override
    public void put(MachineEntry machine) {
        store.put(machine);
    }

    @Override
    public void removeNote(String name) {
        store.removeNote(name);
    }

    @Override
    public void removeMachine(int number) {
        store.removeMachine(number);
    }

    @Override
    public void removeJob(long arrival) {
        store.removeJob(arrival);
    }
}

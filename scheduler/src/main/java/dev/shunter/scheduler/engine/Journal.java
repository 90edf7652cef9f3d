package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.PoolStore;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Remembers which entries have changed since the pool was last saved. A pool that is never saved pays nothing. */
public final class Journal {
    private final List<Ticket> tickets = new ArrayList<>();
    private final List<Machine> machines = new ArrayList<>();
    private boolean recording;

    boolean isRecording() {
        return recording;
    }

    void startRecording() {
        recording = true;
    }

    void changed(Ticket ticket) {
        if (recording && !ticket.dirty) {
            ticket.dirty = true;
            tickets.add(ticket);
        }
    }

    void changed(Machine machine) {
        if (recording && !machine.dirty) {
            machine.dirty = true;
            machines.add(machine);
        }
    }

    void finished(Ticket ticket) {
        ticket.finished = true;
        changed(ticket);
    }

    void gone(Machine machine) {
        machine.gone = true;
        changed(machine);
    }

    void writeTo(PoolStore store, Function<Machine, PoolStore.MachineEntry> entries) {
        for (Ticket ticket : tickets) {
            ticket.dirty = false;
            if (!ticket.finished) {
                ticket.stored = true;
                store.put(ticket.entry());
            } else if (ticket.stored) {
                store.removeJob(ticket.arrival());
            }
        }
        for (Machine machine : machines) {
            machine.dirty = false;
            if (machine.gone) {
                store.removeMachine(machine.number());
            } else {
                store.put(entries.apply(machine));
            }
        }
        tickets.clear();
        machines.clear();
    }
}

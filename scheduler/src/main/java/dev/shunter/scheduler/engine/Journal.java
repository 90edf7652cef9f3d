package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.learning.NoteSink;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Remembers which entries have changed since the pool was last saved. A pool that is never saved pays nothing. */
final class Journal {
    private final List<Ticket> tickets = new ArrayList<>();
    private final List<Machine> machines = new ArrayList<>();
    private final Map<String, @Nullable Supplier<Note>> notes = new LinkedHashMap<>();
    private final Set<String> storedNotes = new HashSet<>();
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

    /** See {@link NoteSink}. There are few notes, so they are remembered even before the first save. */
    void changed(String name, @Nullable Supplier<Note> note) {
        if (note != null || storedNotes.contains(name)) {
            notes.put(name, note);
        } else {
            notes.remove(name);
        }
    }

    void restored(Note note) {
        storedNotes.add(note.name());
    }

    void removeNotes() {
        notes.clear();
        storedNotes.forEach(name -> notes.put(name, null));
    }

    void finished(Ticket ticket) {
        ticket.finished = true;
        changed(ticket);
    }

    void gone(Machine machine) {
        machine.gone = true;
        changed(machine);
    }

    void writeTo(PoolStore store) {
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
                store.put(machine.entry());
            }
        }
        notes.forEach((name, note) -> {
            if (note != null) {
                storedNotes.add(name);
                store.put(note.get());
            } else {
                storedNotes.remove(name);
                store.removeNote(name);
            }
        });
        notes.clear();
        tickets.clear();
        machines.clear();
    }
}

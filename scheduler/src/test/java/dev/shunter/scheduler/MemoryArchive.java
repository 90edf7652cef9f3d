package dev.shunter.scheduler;

import java.util.Map;
import java.util.TreeMap;

/** Forgets nothing until it is told to. Its owner puts in the final events. */
final class MemoryArchive implements Archive {
    final Map<String, Event.Completed> ends = new TreeMap<>();
    private final Map<String, Note.Tally> tallies = new TreeMap<>();

    @Override
    public Result.Kind outcomeOf(String job) {
        return ends.containsKey(job) ? ends.get(job).result().kind() : null;
    }

    @Override
    public Note.Tally tallyOf(String array) {
        return tallies.get(array);
    }

    @Override
    public void keep(Note.Tally tally) {
        tallies.put(tally.array(), tally);
    }

    void forget() {
        ends.clear();
        tallies.clear();
    }
}

package dev.shunter.streams.store;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Change;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Selector;
import dev.shunter.scheduler.Share;
import dev.shunter.scheduler.Update;
import dev.shunter.streams.state.StoredHistory;
import dev.shunter.streams.state.StoredLeaving;
import dev.shunter.streams.state.StoredLost;
import dev.shunter.streams.state.StoredPause;
import dev.shunter.streams.state.StoredPoolHistory;
import dev.shunter.streams.state.StoredQueue;
import dev.shunter.streams.state.StoredRules;
import dev.shunter.streams.state.StoredShares;
import dev.shunter.streams.state.StoredStopCost;
import dev.shunter.streams.state.StoredSweep;
import dev.shunter.streams.state.StoredTally;
import dev.shunter.streams.state.StoredThrottle;
import dev.shunter.streams.state.StoredTurn;
import dev.shunter.streams.state.StoredUpdate;
import dev.shunter.streams.state.StoredVerdict;
import dev.shunter.streams.state.StoredWorker;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecordBase;

/** A {@link Note}'s entry. The first word of the note's name says what it holds. */
final class NoteFormat {
    private record Form<N extends Note, S extends SpecificRecordBase>(
            Class<N> note, EntryCodec<S> codec, Function<N, S> toAvro, Function<S, N> fromAvro) {
        byte[] write(Note value) {
            return codec.write(toAvro.apply(note.cast(value)));
        }

        Note read(byte[] value) {
            return fromAvro.apply(codec.read(value));
        }
    }

    private static final Form<?, ?> HISTORY = byName(Note.History.class, StoredHistory.class, StoredHistory::new);
    private static final Map<String, Form<?, ?>> FORMS = Map.ofEntries(
            Map.entry("kind", HISTORY),
            Map.entry("owner", HISTORY),
            Map.entry(
                    Note.PoolHistory.NAME,
                    byName(Note.PoolHistory.class, StoredPoolHistory.class, StoredPoolHistory::new)),
            Map.entry("queue", byName(Note.Queue.class, StoredQueue.class, StoredQueue::new)),
            Map.entry("turn", byName(Note.Turn.class, StoredTurn.class, StoredTurn::new)),
            Map.entry("worker", byName(Note.Worker.class, StoredWorker.class, StoredWorker::new)),
            Map.entry("array", byName(Note.Tally.class, StoredTally.class, StoredTally::new)),
            Map.entry("throttle", byName(Note.Throttle.class, StoredThrottle.class, StoredThrottle::new)),
            Map.entry("verdict", byName(Note.Verdict.class, StoredVerdict.class, StoredVerdict::new)),
            Map.entry(Note.Rules.NAME, byName(Note.Rules.class, StoredRules.class, StoredRules::new)),
            Map.entry("pause", byName(Note.Pause.class, StoredPause.class, StoredPause::new)),
            Map.entry("lost", byName(Note.Lost.class, StoredLost.class, StoredLost::new)),
            Map.entry("leaving", byName(Note.Leaving.class, StoredLeaving.class, StoredLeaving::new)),
            Map.entry(Note.StopCost.NAME, byName(Note.StopCost.class, StoredStopCost.class, StoredStopCost::new)),
            Map.entry(
                    Note.Shares.NAME,
                    new Form<>(
                            Note.Shares.class,
                            new EntryCodec<>(StoredShares::new),
                            NoteFormat::stored,
                            NoteFormat::shares)),
            Map.entry(
                    Note.Sweep.NAME,
                    new Form<>(
                            Note.Sweep.class,
                            new EntryCodec<>(StoredSweep::new),
                            NoteFormat::stored,
                            NoteFormat::sweep)));

    private NoteFormat() {}

    static byte[] write(Note note) {
        return formOf(note.name()).write(note);
    }

    static Note read(String name, byte[] value) {
        return formOf(name).read(value);
    }

    private static Form<?, ?> formOf(String name) {
        return requireNonNull(FORMS.get(name.split(" ", 2)[0]));
    }

    private static <N extends Note, S extends SpecificRecordBase> Form<N, S> byName(
            Class<N> note, Class<S> stored, Supplier<S> blank) {
        return new Form<>(
                note,
                new EntryCodec<>(blank),
                value -> ByName.toAvro(value, stored),
                record -> ByName.fromAvro(record, note));
    }

    private static StoredShares stored(Note.Shares shares) {
        StoredShares stored = new StoredShares(shares.fair(), new TreeMap<>(), new TreeMap<>(), new TreeMap<>());
        shares.owners().forEach((owner, share) -> {
            stored.getThousandths().put(owner, share.thousandths());
            stored.getCaps().put(owner, share.cap());
            stored.getGpuCaps().put(owner, share.gpuCap());
        });
        return stored;
    }

    private static Note.Shares shares(StoredShares stored) {
        Map<String, Share> owners = new HashMap<>();
        stored.getThousandths()
                .forEach((owner, share) -> owners.put(
                        owner,
                        new Share(
                                share,
                                stored.getCaps().getOrDefault(owner, 0),
                                stored.getGpuCaps().getOrDefault(owner, 0))));
        return new Note.Shares(stored.getFair(), owners);
    }

    private static StoredSweep stored(Note.Sweep sweep) {
        Change change = sweep.change();
        return new StoredSweep(
                sweep.jobs().id(),
                sweep.jobs().owner(),
                change instanceof Change.Reweight reweight ? reweight.weight() : null,
                sweep.fromArrival(),
                change instanceof Update ? ByName.toAvro(change, StoredUpdate.class) : null,
                change instanceof Change.Requeue);
    }

    private static Note.Sweep sweep(StoredSweep stored) {
        Change change = Change.CANCEL;
        if (stored.getRequeue()) {
            change = Change.REQUEUE;
        } else if (stored.getWeight() != null) {
            change = new Change.Reweight(stored.getWeight());
        } else if (stored.getUpdate() != null) {
            change = ByName.fromAvro(stored.getUpdate(), Update.class);
        }
        return new Note.Sweep(new Selector(stored.getArray(), stored.getOwner()), change, stored.getFromArrival());
    }
}

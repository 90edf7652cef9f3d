package dev.shunter.scheduler.learning;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.LearntEstimate;
import dev.shunter.scheduler.Note;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The forecasts that a pool remembers. Of those that no unfinished job needs, it forgets the ones used longest ago. */
final class Forecasts {
    /** Bounds the search for another owner's runs. */
    private static final int OWNERS_ASKED = 64;

    /** By kind, and then by owner. */
    private final Map<String, NavigableMap<String, Forecast>> kinds = new HashMap<>();

    private final NavigableMap<Long, Forecast> unneeded = new TreeMap<>();
    private final NoteSink noteSink;

    /** By name, those whose estimates {@link #takeNews} has still to give. */
    private final Map<String, Forecast> news = new LinkedHashMap<>();

    private boolean newsIsWanted;
    private long uses;
    private int size;

    /** By owner, how many are kept for unfinished jobs. */
    private final Map<String, Integer> heldBy = new HashMap<>();

    Forecasts(NoteSink noteSink) {
        this.noteSink = noteSink;
    }

    void restore(Note.History saved) {
        Forecast forecast = new Forecast(saved);
        add(forecast);
        unneeded.put(saved.lastUse(), forecast);
        uses = Math.max(uses, saved.lastUse());
    }

    @Nullable
    Forecast find(String kind, String owner) {
        Map<String, Forecast> owners = kinds.get(kind);
        return owners == null ? null : owners.get(owner);
    }

    /** Where a forecast's estimates come from: itself, or until it has a run, the owner with the most runs of its kind. */
    Forecast sourceOf(Forecast forecast) {
        if (forecast.unitTimes.count() > 0 || forecast.kind.isEmpty()) {
            return forecast;
        }
        return kinds.getOrDefault(forecast.kind, Collections.emptyNavigableMap()).values().stream()
                .limit(OWNERS_ASKED)
                .reduce(forecast, (best, other) -> other.unitTimes.count() > best.unitTimes.count() ? other : best);
    }

    /** Finds or makes one, and counts it as just used. */
    Forecast use(String kind, String owner, double usualSize) {
        Forecast forecast = find(kind, owner);
        if (forecast == null) {
            forecast = Forecast.blank(kind, owner, usualSize);
            add(forecast);
        }
        touch(forecast);
        return forecast;
    }

    void hold(Forecast forecast) {
        if (forecast.users++ == 0) {
            heldBy.merge(forecast.owner, 1, Integer::sum);
            unneeded.remove(forecast.lastUse);
        }
    }

    void release(Forecast forecast) {
        if (--forecast.users == 0) {
            heldBy.computeIfPresent(forecast.owner, (unused, held) -> held == 1 ? null : held - 1);
            touch(forecast);
        }
    }

    /** How many are kept for unfinished jobs. */
    int held() {
        return size - unneeded.size();
    }

    int heldBy(String owner) {
        return heldBy.getOrDefault(owner, 0);
    }

    void changed(Forecast forecast) {
        noteSink.changed(forecast.name, forecast::note);
    }

    void learnt(Forecast forecast) {
        if (newsIsWanted) {
            news.put(forecast.name, forecast);
        }
    }

    void forgetDownTo(int most) {
        while (unneeded.size() > most) {
            Forecast oldest = requireNonNull(unneeded.pollFirstEntry()).getValue();
            remove(oldest);
            noteSink.changed(oldest.name, null);
            if (oldest.unitTimes.count() > 0) {
                learnt(oldest);
            }
        }
    }

    List<LearntEstimate> all() {
        return kinds.values().stream()
                .flatMap(owners -> owners.values().stream())
                .sorted(Comparator.comparing(forecast -> forecast.name))
                .map(forecast -> forecast.estimate(false))
                .filter(estimate -> !estimate.classes().isEmpty())
                .toList();
    }

    List<LearntEstimate> takeNews() {
        List<LearntEstimate> taken = !newsIsWanted
                ? all()
                : news.values().stream()
                        .map(forecast -> forecast.estimate(find(forecast.kind, forecast.owner) != forecast))
                        .toList();
        newsIsWanted = true;
        news.clear();
        return taken;
    }

    private void touch(Forecast forecast) {
        unneeded.remove(forecast.lastUse);
        forecast.lastUse = ++uses;
        if (forecast.users == 0) {
            unneeded.put(forecast.lastUse, forecast);
        }
        changed(forecast);
    }

    private void add(Forecast forecast) {
        kinds.computeIfAbsent(forecast.kind, unused -> new TreeMap<>()).put(forecast.owner, forecast);
        size++;
    }

    private void remove(Forecast forecast) {
        Map<String, Forecast> owners = requireNonNull(kinds.get(forecast.kind));
        owners.remove(forecast.owner);
        if (owners.isEmpty()) {
            kinds.remove(forecast.kind);
        }
        size--;
    }
}

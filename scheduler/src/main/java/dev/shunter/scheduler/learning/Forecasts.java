package dev.shunter.scheduler.learning;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.LearntEstimate;
import dev.shunter.scheduler.Note;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The forecasts that a pool remembers. Of those that no unfinished job needs, it forgets the ones used longest ago. */
final class Forecasts {
    private final Map<String, Forecast> kinds = new HashMap<>();
    private final Map<String, Forecast> owners = new HashMap<>();
    private final NavigableMap<Long, Forecast> unneeded = new TreeMap<>();
    private final NoteSink noteSink;

    /** By name, those whose estimates {@link #takeNews} has still to give. */
    private final Map<String, Forecast> news = new LinkedHashMap<>();

    private boolean newsIsWanted;
    private long uses;

    Forecasts(NoteSink noteSink) {
        this.noteSink = noteSink;
    }

    void restore(Note.History saved) {
        Forecast forecast = new Forecast(saved);
        table(saved.ofKind()).put(saved.label(), forecast);
        unneeded.put(saved.lastUse(), forecast);
        uses = Math.max(uses, saved.lastUse());
    }

    @Nullable
    Forecast find(boolean ofKind, String label) {
        return table(ofKind).get(label);
    }

    /** Finds or makes one, and counts it as just used. */
    Forecast use(boolean ofKind, String label, double size) {
        Forecast forecast = find(ofKind, label);
        if (forecast == null) {
            forecast = Forecast.blank(ofKind, label, size);
            table(ofKind).put(label, forecast);
        }
        touch(forecast);
        return forecast;
    }

    void hold(Forecast forecast) {
        if (forecast.users++ == 0) {
            unneeded.remove(forecast.lastUse);
        }
    }

    void release(Forecast forecast) {
        if (--forecast.users == 0) {
            touch(forecast);
        }
    }

    /** How many are kept for unfinished jobs. */
    int held() {
        return kinds.size() + owners.size() - unneeded.size();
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
            table(oldest.ofKind).remove(oldest.label);
            noteSink.changed(oldest.name, null);
            if (oldest.unitTimes.count() > 0) {
                learnt(oldest);
            }
        }
    }

    List<LearntEstimate> all() {
        return Stream.concat(new TreeMap<>(kinds).values().stream(), new TreeMap<>(owners).values().stream())
                .map(forecast -> forecast.estimate(false))
                .filter(estimate -> !estimate.classes().isEmpty())
                .toList();
    }

    List<LearntEstimate> takeNews() {
        List<LearntEstimate> taken = !newsIsWanted
                ? all()
                : news.values().stream()
                        .map(forecast -> forecast.estimate(find(forecast.ofKind, forecast.label) != forecast))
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

    private Map<String, Forecast> table(boolean ofKind) {
        return ofKind ? kinds : owners;
    }
}

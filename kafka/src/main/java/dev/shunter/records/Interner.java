package dev.shunter.records;

import dev.shunter.launch.LaunchSettings;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One copy of each list of classes, and of what else a run of jobs has in common. A million copies would fill the heap. */
public final class Interner {
    private static final int MAX_LISTS = 1000;
    private static final int MAX_LAUNCHES = 200;

    // A list can be as large as a record, so few of the long ones are kept.
    private static final int LONG_LIST = 64;
    private static final int MAX_LONG_LISTS = 8;

    private final Map<List<String>, List<String>> known = new HashMap<>();

    private final Map<Map<String, String>, Map<String, String>> launches = new HashMap<>();
    private Traits lastTraits = Traits.PLAIN;
    private Ties lastTies = Ties.NONE;
    private JobLaunch lastLaunch = JobLaunch.PLAIN;

    public Traits share(Traits value) {
        lastTraits = same(value, lastTraits, Traits.PLAIN);
        return lastTraits;
    }

    public Ties share(Ties value) {
        lastTies = same(value, lastTies, Ties.NONE);
        return lastTies;
    }

    public JobLaunch share(JobLaunch value) {
        lastLaunch = same(value, lastLaunch, JobLaunch.PLAIN);
        return lastLaunch;
    }

    /** Equal arguments. The jobs of a file mostly differ in a word or two, and share the others with the job before. */
    List<String> shareWords(List<String> arguments) {
        List<String> last = lastLaunch.arguments();
        String[] words = arguments.toArray(new String[0]);
        for (int i = 0; i < Math.min(words.length, last.size()); i++) {
            words[i] = words[i].equals(last.get(i)) ? last.get(i) : words[i];
        }
        return List.of(words);
    }

    private static <T> T same(T value, T last, T usual) {
        if (value.equals(last)) {
            return last;
        }
        return value.equals(usual) ? usual : value;
    }

    /** Equal, immutable launch settings. Throws {@link IllegalArgumentException} if they are faulty. */
    public Map<String, String> share(Map<String, String> settings) {
        Map<String, String> shared = settings.isEmpty() ? Map.of() : launches.get(settings);
        if (shared == null) {
            new LaunchSettings(settings).check();
            if (launches.size() >= MAX_LAUNCHES) {
                launches.clear();
            }
            shared = Map.copyOf(settings);
            launches.put(shared, shared);
        }
        return shared;
    }

    /** An equal, immutable list. Throws {@link IllegalArgumentException} for a name that no class may have. */
    public List<String> share(List<String> classes) {
        List<String> shared = known.get(classes);
        if (shared == null) {
            classes.forEach(name -> Limits.checkName("a class's name", name));
            if (known.size() >= (classes.size() > LONG_LIST ? MAX_LONG_LISTS : MAX_LISTS)) {
                known.clear();
            }
            shared = List.copyOf(classes);
            known.put(shared, shared);
        }
        return shared;
    }
}

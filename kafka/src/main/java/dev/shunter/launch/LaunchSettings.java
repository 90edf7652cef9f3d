package dev.shunter.launch;

import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.RunFacts;
import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.schemas.Text;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The names in a submission's {@code launch}, and what they mean. A job that has any but those of its origin, its {@link StopSettings} and its {@link NotifySettings} asks for a command
 * worker. Nothing secret is among them: that is in an {@link dev.shunter.schemas.Environment}.
 */
public record LaunchSettings(Map<String, String> all) {
    public static final String SHELL = "shell";

    /** A hash of its text, so that another script is another job. */
    public static final String SCRIPT = "script";

    /** Only says that some were asked for. A hash would let a short secret be guessed. */
    public static final String VARIABLES = "variables";

    public static final String DIRECTORY = "directory";
    public static final String UMASK = "umask";
    public static final String OUTPUT = "output";
    public static final String ERROR = "error";
    public static final String APPEND = "append";

    /** In bytes. */
    public static final String MEMORY_MARGIN = "memory_margin";

    /** Begins a label's name. */
    public static final String LABEL = "label.";

    /** The first task, a dash and the last. */
    public static final String NUMBERING = "numbering";

    /** Begins those that nobody asked for. They make no difference between a job and its repeat. */
    public static final String ORIGIN = "origin.";

    /** The environment's id, an at sign and its offset. */
    public static final String ENVIRONMENT = ORIGIN + "environment";

    public static final String SEPARATE_STREAMS = ORIGIN + "separate_streams";

    /** The value of {@link #SEPARATE_STREAMS} for a job whose client waits for its streams. A rerun has none. */
    public static final String LIVE = "live";

    /** In place of {@link #LIVE}, for a job that is known to have input. */
    public static final String LIVE_WITH_INPUT = "live_with_input";

    /** The router leaves it only where the API has proved it. */
    public static final String USER = ORIGIN + "user";

    /**
     * The router's record of whose job it is: an ordinary user's name, or empty for an administrator's. No worker is sent it.
     */
    public static final String ORDINARY_USER = ORIGIN + "ordinary_user";

    /** The router sets it where the job is not to be taken for a program's arguments. */
    public static final String COMMAND = ORIGIN + "command";

    private static final Set<String> KNOWN = Set.of(
            SHELL,
            SCRIPT,
            VARIABLES,
            DIRECTORY,
            UMASK,
            OUTPUT,
            ERROR,
            APPEND,
            MEMORY_MARGIN,
            NUMBERING,
            ORIGIN + DIRECTORY,
            ORIGIN + UMASK,
            ENVIRONMENT,
            SEPARATE_STREAMS,
            USER,
            COMMAND);
    /** Among a join's abilities, this and a name say that the worker runs only that user's jobs and the administrators'. */
    public static final String ONLY_FOR = "only_for:";

    private static final int PATH_CHARS = 4096;
    private static final int LABELS = 32;
    private static final int LABEL_CHARS = 4096;
    private static final Pattern TASKS = Pattern.compile("(\\d{1,9})-(\\d{1,9})");
    private static final JobNeeds COMMAND_ON_ONE_SLOT = JobNeeds.ONE_SLOT.with(Set.of(Ability.COMMANDS));

    /** Where an environment is in its pool's partition. */
    public record Reference(String id, long offset) {
        private static final Pattern FORM = Pattern.compile("([0-9a-f]{32})@(\\d{1,18})");

        @Override
        public String toString() {
            return id + "@" + offset;
        }
    }

    /** Throws {@link IllegalArgumentException} for a faulty value. A name that is not known is for the worker to refuse. */
    public void check() {
        all.forEach((name, value) -> {
            String plain = name.startsWith(ORIGIN) ? name.substring(ORIGIN.length()) : name;
            if (plain.equals(UMASK) && !value.matches("[0-7]{1,3}")) {
                throw new IllegalArgumentException("the umask must be from 000 to 777, in octal");
            } else if (name.equals(MEMORY_MARGIN) && !value.matches("\\d{1,15}")) {
                throw new IllegalArgumentException("the memory margin must be a number of bytes");
            } else if (plain.equals(DIRECTORY)) {
                checkPath("the directory", value);
                if (!value.startsWith("/")) {
                    throw new IllegalArgumentException("the directory must be an absolute path");
                }
            } else if (plain.equals(OUTPUT) || plain.equals(ERROR)) {
                checkPath("the " + plain + " file's name", value);
                checkPattern("the file name '" + Text.excerpt(value) + "'", value);
            } else if (name.startsWith(LABEL)
                    && (!name.matches("label\\.[a-z][a-z0-9_]{0,31}") || value.length() > LABEL_CHARS)) {
                throw new IllegalArgumentException("the " + Text.excerpt(name).replaceFirst("\\.", " ")
                        + " needs a name of up to 32 small letters, digits and underscores, and at most " + LABEL_CHARS
                        + " characters");
            }
        });
        new StopSettings(all).check();
        new NotifySettings(all).check();
        if (all.size() > LABELS && labels().size() > LABELS) {
            throw new IllegalArgumentException("a job can have " + LABELS + " labels at most");
        }
        if (has(ENVIRONMENT) && environment() == null) {
            throw new IllegalArgumentException("the launch setting " + ENVIRONMENT + " must be an id, @ and an offset");
        }
    }

    /** Throws {@link IllegalArgumentException}. */
    public static void checkPattern(String what, String pattern) {
        try {
            RunFacts.check(pattern);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("in " + what + ", " + e.getMessage(), e);
        }
    }

    private static void checkPath(String what, String path) {
        if (path.isEmpty() || path.length() > PATH_CHARS || path.indexOf('\0') >= 0) {
            throw new IllegalArgumentException(what + " must have from 1 to " + PATH_CHARS + " characters, and no NUL");
        }
    }

    /** Throws {@link IllegalArgumentException} rather than leave a setting out. */
    public void requireKnown() {
        Set<String> unknown = new TreeSet<>(all.keySet());
        unknown.removeAll(KNOWN);
        unknown.removeAll(StopSettings.KNOWN);
        unknown.removeIf(name -> name.startsWith(LABEL));
        if (!unknown.isEmpty()) {
            throw new IllegalArgumentException(
                    "this release of Shunter does not know the launch setting " + Text.list(unknown));
        }
    }

    /** Whether a client waits for the job's streams. */
    public boolean isLive() {
        return all.getOrDefault(SEPARATE_STREAMS, "").startsWith(LIVE);
    }

    public boolean has(String name) {
        return all.containsKey(name);
    }

    /** As it was asked for, or else as it was at the origin. */
    public @Nullable String get(String name) {
        return all.getOrDefault(name, all.get(ORIGIN + name));
    }

    public @Nullable Reference environment() {
        String value = all.get(ENVIRONMENT);
        Matcher parts = value == null ? null : Reference.FORM.matcher(value);
        return parts == null || !parts.matches() ? null : new Reference(parts.group(1), Long.parseLong(parts.group(2)));
    }

    public long memoryMargin() {
        String bytes = all.get(MEMORY_MARGIN);
        return bytes != null && bytes.matches("\\d{1,15}") ? Long.parseLong(bytes) : 0;
    }

    public Map<String, String> labels() {
        Map<String, String> labels = new TreeMap<>();
        all.forEach((name, value) -> {
            if (name.startsWith(LABEL)) {
                labels.put(name.substring(LABEL.length()), value);
            }
        });
        return labels;
    }

    /** Null also for one that is faulty. */
    public @Nullable Numbering numbering() {
        Matcher tasks = has(NUMBERING) ? TASKS.matcher(all.get(NUMBERING)) : null;
        try {
            return tasks != null && tasks.matches()
                    ? new Numbering(Integer.parseInt(tasks.group(1)), Integer.parseInt(tasks.group(2)))
                    : null;
        } catch (IllegalArgumentException e) {
            return null;
        }
    }

    /** Those that were asked for, in order. */
    public Map<String, String> asked() {
        Map<String, String> asked = new TreeMap<>(all);
        asked.keySet().removeIf(name -> name.startsWith(ORIGIN));
        return asked;
    }

    /** Whether only a command worker can run the job. */
    public boolean isCommand() {
        return !all.isEmpty()
                && (has(COMMAND)
                        || !all.keySet().stream().allMatch(name -> name.startsWith(ORIGIN) || isForAnyWorker(name)));
    }

    /** Whether a job can have this setting and still be a program's arguments. */
    public static boolean isForAnyWorker(String name) {
        return name.startsWith(StopSettings.PREFIX) || NotifySettings.KNOWN.contains(name);
    }

    /** The ordinary user who sent the job, or null. Release 3 recorded only the name, so its users all count as ordinary. */
    public @Nullable String ordinaryUser() {
        String user = all.getOrDefault(ORDINARY_USER, all.get(USER));
        return user == null || user.isEmpty() ? null : user;
    }

    /** The settings that go with a start, in order. */
    public Map<String, String> forWorker() {
        Map<String, String> sent = new TreeMap<>(all);
        sent.remove(ORDINARY_USER);
        sent.keySet().removeAll(NotifySettings.KNOWN);
        return sent;
    }

    /** A live job that is resumable needs a worker that can stop it. */
    public JobNeeds needs(int slots, boolean resumable) {
        JobNeeds needs;
        if (resumable || (!all.isEmpty() && !new StopSettings(all).isEmpty())) {
            needs = JobNeeds.of(slots)
                    .with(isCommand() ? Set.of(Ability.COMMANDS, Ability.STOPS) : Set.of(Ability.STOPS));
        } else if (isCommand()) {
            needs = slots == 1 ? COMMAND_ON_ONE_SLOT : JobNeeds.of(slots).with(COMMAND_ON_ONE_SLOT.abilities());
        } else {
            needs = JobNeeds.of(slots);
        }
        return needs.sentBy(ordinaryUser());
    }
}

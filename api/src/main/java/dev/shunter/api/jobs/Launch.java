package dev.shunter.api.jobs;

import com.google.auto.value.AutoValue;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How a job is started. One that sets more than its arguments and how it is stopped runs only on a worker with no program. */
@AutoValue
public abstract class Launch {
    // Together these stay under the largest record that Kafka takes by default.
    public static final int VARIABLE_BYTES = 512 << 10;
    public static final int SCRIPT_BYTES = 256 << 10;

    Launch() {}

    /** Its command, or for a worker with a program, what is appended to that. */
    public abstract List<String> arguments();

    /** Whether the first argument is a line for a shell, in which the others are $1 and so on. */
    public abstract boolean shell();

    /** A script's text. The first argument is then only its name. No list gives it back. */
    public abstract @Nullable String script();

    /** Where it runs: an absolute path. */
    public abstract @Nullable String directory();

    /** On top of those that it would have anyway. No list gives them back. */
    public abstract Map<String, String> variables();

    /**
     * More variables, whose values the worker fills in. %j stands for the job's id, %A for its array's, %a for its task, %n for its
     * number, %h for the host, %r for the count of earlier attempts, %g for its GPUs and %% for %. One that comes out empty is not set.
     */
    public abstract Map<String, String> patterns();

    public abstract @Nullable Integer umask();

    /** A file for its output, from its directory. It may have the same {@link #patterns}. */
    public abstract @Nullable String output();

    /** The same, for standard error alone. */
    public abstract @Nullable String error();

    /** Whether even a first attempt adds to those files, and does not empty them. */
    public abstract boolean append();

    /** How many bytes it may use beyond the memory that it needs, before it is ended. None of them is kept for it. Default: 0. */
    public abstract long memoryMargin();

    /** What it is sent when it is to save its work and leave, such as USR1. Default: TERM. */
    public abstract @Nullable String stopSignal();

    /** How long it then has until SIGKILL. Default: 30 seconds. */
    public abstract @Nullable Duration stopGrace();

    /** It is sent that signal this long before its time limit. */
    public abstract @Nullable Duration warnBefore();

    /** Not beside a warning. Without a time limit it is never sent. */
    public abstract Signal.@Nullable Alarm alarm();

    public abstract Builder toBuilder();

    public static Builder builder() {
        return new AutoValue_Launch.Builder()
                .arguments(List.of())
                .shell(false)
                .variables(Map.of())
                .patterns(Map.of())
                .append(false)
                .memoryMargin(0);
    }

    /** Without what may be secret. */
    @Override
    public final String toString() {
        return "Launch" + arguments();
    }

    /** Starts from the defaults. */
    @AutoValue.Builder
    public abstract static class Builder {
        public abstract Builder arguments(List<String> arguments);

        public abstract Builder shell(boolean shell);

        public abstract Builder script(@Nullable String script);

        public abstract Builder directory(@Nullable String directory);

        public abstract Builder variables(Map<String, String> variables);

        public abstract Builder patterns(Map<String, String> patterns);

        public abstract Builder append(boolean append);

        public abstract Builder memoryMargin(long bytes);

        public abstract Builder alarm(Signal.@Nullable Alarm alarm);

        public abstract Builder umask(@Nullable Integer umask);

        public abstract Builder output(@Nullable String output);

        public abstract Builder error(@Nullable String error);

        public abstract Builder stopSignal(@Nullable String signal);

        public abstract Builder stopGrace(@Nullable Duration grace);

        public abstract Builder warnBefore(@Nullable Duration time);

        abstract List<String> arguments();

        abstract Map<String, String> variables();

        abstract Map<String, String> patterns();

        abstract Launch autoBuild();

        public Launch build() {
            return arguments(List.copyOf(arguments()))
                    .variables(Map.copyOf(variables()))
                    .patterns(Map.copyOf(patterns()))
                    .autoBuild();
        }
    }
}

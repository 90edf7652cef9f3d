package dev.shunter.api.jobs;

import com.google.auto.value.AutoBuilder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a job is started. One that sets more than its arguments and how it is stopped runs only on a worker with no
 * program.
 *
 * @param arguments its command, or for a program worker, the arguments to its program
 * @param shell whether the first argument is a line for a shell, in which the others are $1 and so on
 * @param script a script's text. The first argument is then only its name. No list gives it back
 * @param directory where it runs: an absolute path
 * @param variables on top of those that it would have anyway. No list gives them back
 * @param patterns more variables, whose values the worker fills in. %j stands for the job's id, %A for its array's,
 *     %a for its task, %n for its number, %h for the host, %r for the count of earlier attempts, %g for its GPUs
 *     and %% for %. One that comes out empty is not set
 * @param output a file for its output, from its directory. It may have the same {@link #patterns}
 * @param error the same, for standard error alone
 * @param append whether even a first attempt adds to those files, and does not empty them
 * @param memoryMargin how many bytes it may use beyond the memory that it needs, before it is ended. None of them
 *     is kept for it. Default: 0
 * @param stopSignal what it is sent when it is to save its work and leave, such as USR1. Default: TERM
 * @param stopGrace how long it then has until SIGKILL. Default: 30 seconds
 * @param warnBefore it is sent that signal this long before its time limit
 * @param alarm not beside a warning. Without a time limit it is never sent
 */
public record Launch(
        List<String> arguments,
        boolean shell,
        @Nullable String script,
        @Nullable String directory,
        Map<String, String> variables,
        Map<String, String> patterns,
        @Nullable Integer umask,
        @Nullable String output,
        @Nullable String error,
        boolean append,
        long memoryMargin,
        @Nullable String stopSignal,
        @Nullable Duration stopGrace,
        @Nullable Duration warnBefore,
        Signal.@Nullable Alarm alarm) {
    // Together these stay under the largest record that Kafka takes by default.
    public static final int VARIABLE_BYTES = 512 << 10;
    public static final int SCRIPT_BYTES = 256 << 10;

    public Launch {
        arguments = List.copyOf(arguments);
        variables = Map.copyOf(variables);
        patterns = Map.copyOf(patterns);
    }

    public Builder toBuilder() {
        return new AutoBuilder_Launch_Builder(this);
    }

    public static Builder builder() {
        return new AutoBuilder_Launch_Builder()
                .arguments(List.of())
                .shell(false)
                .variables(Map.of())
                .patterns(Map.of())
                .append(false)
                .memoryMargin(0);
    }

    /** Without what may be secret. */
    @Override
    public String toString() {
        return "Launch" + arguments();
    }

    /** Starts from the defaults. */
    @AutoBuilder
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

        public abstract Launch build();
    }
}

package dev.shunter.cli.slurm.submit;

import static dev.shunter.text.ShellWords.quoted;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Signal;
import dev.shunter.cli.slurm.text.Options;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The shell script that runs one srun's tasks, whose command is its arguments. A single task takes the shell's place, so its input,
 * signals and status need no passing on, and no Java stays to count against the job's memory. All of the user's text is in quotes.
 */
final class StepScript {
    /** It gives each task the input, passes signals on, and exits with the highest status. */
    private static final String SUPERVISOR = """
            _pipes=$(mktemp -d) || exit
            trap 'rm -rf "$_pipes"' EXIT
            _signals='HUP INT TERM USR1 USR2' _tasks= _labels= _status=0 _reset=
            # A task in the background would ignore SIGINT.
            env --default-signal=INT true 2>/dev/null && _reset='env --default-signal=INT'
            _label() { trap '' $_signals; while IFS= read -r _line || [ -n "$_line" ]; do printf '%s: %s\\n' "$1" "$_line"; done; }
            for _rank in $_ranks; do mkfifo "$_pipes/in.$_rank" "$_pipes/out.$_rank" "$_pipes/err.$_rank"; done
            for _signal in $_signals; do trap "_again=yes; kill -s $_signal \\$_tasks 2>/dev/null" "$_signal"; done
            exec 9<&0
            (trap '' PIPE; exec tee "$_pipes"/in.* <&9 >/dev/null 2>&1) & _feeder=$!
            for _rank in $_ranks; do
              if [ -n "$_width" ]; then
                _tag=$(printf "%${_width}d" "$_rank")
                (_enter "$_rank"; _redirect; _label "$_tag") <"$_pipes/out.$_rank" 9<&- & _labels="$_labels $!"
                (_enter "$_rank"; _redirect; _label "$_tag" >&2) <"$_pipes/err.$_rank" 9<&- & _labels="$_labels $!"
                (_enter "$_rank"; _start "$@") <"$_pipes/in.$_rank" >"$_pipes/out.$_rank" 2>"$_pipes/err.$_rank" 9<&- &
              else
                (_enter "$_rank"; _redirect; _start "$@") <"$_pipes/in.$_rank" 9<&- &
              fi
              _tasks="$_tasks $!"
            done
            for _task in $_tasks $_labels; do
              while _again=; wait "$_task" 2>/dev/null; _one=$?; [ -n "$_again" ] && [ "$_one" -gt 128 ]; do :; done
              [ "$_one" -le "$_status" ] || _status=$_one
            done
            kill "$_feeder" 2>/dev/null
            exit "$_status"
            """;

    private final Options options;
    private final int tasks;
    private final StringBuilder text = new StringBuilder();

    StepScript(Options options, int tasks) {
        this.options = options;
        this.tasks = tasks;
    }

    StepScript line(String line) {
        text.append(line).append('\n');
        return this;
    }

    StepScript export(String name, Object value) {
        return line("export " + name + "=" + quoted(value.toString()));
    }

    /**
     * @param gpusEach 0 if every task sees them all
     * @param functions bash's, which this shell may have dropped
     */
    String finish(long step, int cpusEach, int gpusEach, Map<String, String> functions) {
        List<String> ranks =
                IntStream.range(0, tasks).mapToObj(Integer::toString).toList();
        List.of("NTASKS", "NPROCS", "STEP_NUM_TASKS", "TASKS_PER_NODE").forEach(name -> export("SLURM_" + name, tasks));
        export("SLURM_STEP_ID", step)
                .export("SLURM_STEPID", step)
                .export("SLURM_GTIDS", String.join(",", ranks))
                .export("SLURM_NODEID", 0);
        line("export SLURM_STEP_NUM_NODES=1 SLURM_STEP_NODELIST=\"$SLURM_JOB_NODELIST\"");
        if (tasks > 1 || options.has("cpus-per-task")) {
            // The worker's own value is for the whole job.
            line("[ \"$OMP_NUM_THREADS\" != \"$SLURM_CPUS_ON_NODE\" ] || export OMP_NUM_THREADS=" + cpusEach);
        }
        line("_enter() { export SLURM_PROCID=$1 SLURM_LOCALID=$1 " + Signal.STEP_VARIABLE + "=1");
        for (String list :
                gpusEach == 0 ? List.<String>of() : List.of("CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES")) {
            line("[ -z \"$" + list + "\" ] || " + list + "=$(echo \"$" + list + ",\" | cut -d, -f\"$(($1 * " + gpusEach
                    + " + 1))-$((($1 + 1) * " + gpusEach + "))\")");
        }
        line("}");
        line("_start() { exec $_reset " + (functions.isEmpty() ? "" : "/usr/bin/env ")
                + functions.entrySet().stream()
                        .map(each -> quoted(each.getKey() + "=" + each.getValue()) + " ")
                        .collect(Collectors.joining())
                + "\"$@\"; }");
        line("_ranks=" + quoted(String.join(" ", ranks)) + " _reset= _width="
                + (options.has("label") ? ranks.get(tasks - 1).length() : ""));
        redirect();
        return text + (tasks == 1 && !options.has("label") ? "_enter 0; _redirect; _start \"$@\"\n" : SUPERVISOR);
    }

    /** The files are emptied first and then added to, since tasks may share one. */
    private void redirect() {
        String input = file("input");
        String output = file("output");
        String error = file("error");
        String mode = requireNonNullElse(
                options.read("open-mode", given -> NewJob.appends(given) ? "a" : "t"), "$SLURM_OPEN_MODE");
        for (String file : Stream.of(output, error).filter(Objects::nonNull).toList()) {
            line("for _rank in $_ranks; do (_enter \"$_rank\"; _file=" + file
                    + "; case $_file in ?*/*) mkdir -p -- \"${_file%/*}\";; esac; [ \"" + mode
                    + "\" = a ] || true >\"$_file\") || exit 1; done");
        }
        line("_redirect() { exec" + (output == null ? "" : " >>" + output + " 2>&1")
                + (error == null ? "" : " 2>>" + error) + "; }");
        if (input != null) {
            line("exec <" + input);
        }
    }

    private @Nullable String file(String option) {
        String name = options.get(option, "all");
        if (name.equalsIgnoreCase("all")) {
            return null;
        }
        return name.equalsIgnoreCase("none") ? "/dev/null" : FileNames.forTask(name);
    }
}

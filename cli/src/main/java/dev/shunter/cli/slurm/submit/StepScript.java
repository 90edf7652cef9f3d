package dev.shunter.cli.slurm.submit;

import static dev.shunter.text.ShellWords.quoted;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Signal;
import dev.shunter.cli.slurm.text.Options;
import java.time.Duration;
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
            # In a group of its own, a task can be ended with all that it has started.
            [ -z "$_watch" ] || _reset="$_reset setsid"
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
            _signal_all() { for _task in $_tasks; do kill -s "$1" -- "-$_task" 2>/dev/null; done; }
            _ticks=0 _kill_at=
            while [ -n "$_watch" ] && [ -n "$_tasks" ]; do
              sleep 0.1
              _ticks=$((_ticks + 1)) _living=
              for _task in $_tasks; do
                if kill -0 "$_task" 2>/dev/null; then _living="$_living $_task"; continue; fi
                wait "$_task"; _one=$?
                [ "$_one" -le "$_status" ] || _status=$_one
                if [ "$_one" != 0 ] && [ -n "$_on_bad_exit" ]; then _end_at=0; fi
                if [ -n "$_wait" ] && [ "$_end_at" -gt $(($(date +%s) + _wait)) ]; then _end_at=$(($(date +%s) + _wait)); fi
              done
              _tasks=$_living
              if [ -z "$_kill_at" ] && [ -n "$_tasks" ] && [ "$(date +%s)" -gt "$_end_at" ]; then
                echo "srun: ending the step's remaining tasks" >&2
                _signal_all TERM; _kill_at=$((_ticks + 300))
                [ "$_status" != 0 ] || _status=143
              fi
              [ "$_ticks" != "$_kill_at" ] || _signal_all KILL
            done
            for _task in $_tasks $_labels; do
              while _again=; wait "$_task" 2>/dev/null; _one=$?; [ -n "$_again" ] && [ "$_one" -gt 128 ]; do :; done
              [ "$_one" -le "$_status" ] || _status=$_one
            done
            kill "$_feeder" 2>/dev/null
            exit "$_status"
            """;

    /** Cuts the step's GPUs down to those at some places. On AMD, the other lists count within what ROCR_VISIBLE_DEVICES leaves. */
    private static final String KEEP_GPUS = """
            _keep_gpus() {
              [ -n "$SHUNTER_GPUS" ] || return 0
              SHUNTER_GPUS=${1:+$(echo "$SHUNTER_GPUS," | cut -d, -f"$1")} CUDA_VISIBLE_DEVICES=$SHUNTER_GPUS
              [ -n "$ROCR_VISIBLE_DEVICES" ] || return 0
              ROCR_VISIBLE_DEVICES=$SHUNTER_GPUS
              HIP_VISIBLE_DEVICES=$(echo "$SHUNTER_GPUS" | awk -F, '{ for (i = 0; i < NF; i++) printf "%s%d", i ? "," : "", i }')
              CUDA_VISIBLE_DEVICES=$HIP_VISIBLE_DEVICES GPU_DEVICE_ORDINAL=$HIP_VISIBLE_DEVICES
            }
            """;

    private final Options options;
    private final int tasks;
    private final StringBuilder text = new StringBuilder("#!/bin/sh\n" + KEEP_GPUS);
    private @Nullable Duration limit;

    StepScript(Options options, int tasks) {
        this.options = options;
        this.tasks = tasks;
        if (tasks > 1 && !options.get("mpi", "none").equals("none")) {
            throw JobSyntax.unsupported("--mpi, since its srun does not join ranks; use mpirun");
        }
        for (String option : List.of("input", "output", "error", "label")) {
            if (options.has("pty") && options.has(option)) {
                throw JobSyntax.unsupported("--" + option + " together with --pty");
            }
        }
    }

    void endAfter(Duration time) {
        if (options.has("pty")) {
            throw JobSyntax.unsupported("--time for a step with --pty");
        }
        limit = time;
    }

    StepScript line(String line) {
        text.append(line).append('\n');
        return this;
    }

    StepScript export(String name, Object value) {
        return line("export " + name + "=" + quoted(value.toString()));
    }

    /**
     * The lines so far must have set _step_id.
     *
     * @param asked with the options that the step takes from its job
     * @param functions bash's, which this shell may have dropped
     */
    String finish(Options asked, Map<String, String> functions) {
        List<String> ranks =
                IntStream.range(0, tasks).mapToObj(Integer::toString).toList();
        export("SLURM_STEP_NUM_TASKS", tasks)
                .export("SLURM_GTIDS", String.join(",", ranks))
                .export("SLURM_NODEID", 0);
        if (!options.has("preserve-env")) {
            List.of("NTASKS", "NPROCS", "TASKS_PER_NODE").forEach(name -> export("SLURM_" + name, tasks));
        }
        line(
                "export SLURM_STEP_ID=$_step_id SLURM_STEPID=$_step_id SLURM_STEP_NUM_NODES=1 SLURM_STEP_NODELIST=\"$SLURM_JOB_NODELIST\"");
        if (tasks > 1 || options.has("cpus-per-task")) {
            int cpus = Math.max(1, asked.count("cpus-per-task"));
            // Only the default changes. It never rises, since a script may have set just that value itself.
            line("if [ \"$OMP_NUM_THREADS\" = \"${SHUNTER_THREADS-none}\" ]; then");
            line("for _most in " + cpus + " $(($(IFS=,; set -- $SHUNTER_SLOTS; echo $#) / " + tasks + ")); do");
            line("[ $_most -ge $SHUNTER_THREADS ] || SHUNTER_THREADS=$((_most > 0 ? _most : 1)); done");
            line("OMP_NUM_THREADS=$SHUNTER_THREADS; fi");
        }
        line("_enter() { export SLURM_PROCID=$1 SLURM_LOCALID=$1 " + Signal.STEP_VARIABLE + "=1");
        int gpusEach = new Allocation(asked).gpusPerTask();
        if (gpusEach > 0) {
            line("_keep_gpus \"$(($1 * " + gpusEach + " + 1))-$((($1 + 1) * " + gpusEach + "))\"");
        } else if (asked.has("ntasks-per-gpu")) {
            line("_keep_gpus \"$(($1 / " + asked.count("ntasks-per-gpu") + " + 1))\"");
        }
        line("}");
        line("_start() { exec $_reset " + (functions.isEmpty() ? "" : "/usr/bin/env ")
                + functions.entrySet().stream()
                        .map(each -> quoted(each.getKey() + "=" + each.getValue()) + " ")
                        .collect(Collectors.joining())
                + "\"$@\"; }");
        line("_ranks=" + quoted(String.join(" ", ranks)) + " _reset= _width="
                + (options.has("label") ? ranks.get(tasks - 1).length() : ""));
        if (options.has("pty")) {
            // As under Slurm, only the first task has the terminal.
            return text
                    + "for _rank in ${_ranks#0}; do (_enter $_rank; _start \"$@\") </dev/null >/dev/null 2>&1 & done\n_enter 0; _start \"$@\"\n";
        }
        redirect();
        boolean watches = watch();
        return text
                + (tasks == 1 && !options.has("label") && !watches
                        ? "_enter 0; _redirect; _start \"$@\"\n"
                        : SUPERVISOR);
    }

    /** Says when tasks are to be ended early. Returns whether any may be. */
    private boolean watch() {
        boolean onBadExit = tasks > 1 && !options.get("kill-on-bad-exit", "0").equals("0");
        int wait = tasks == 1 || options.get("wait", "0").equals("0") ? 0 : options.count("wait");
        boolean watches = onBadExit || wait > 0 || limit != null;
        long seconds = limit == null ? Integer.MAX_VALUE : limit.toSeconds();
        line("_watch=" + (watches ? "yes" : "") + " _on_bad_exit=" + (onBadExit ? "yes" : "") + " _wait="
                + (wait > 0 ? wait : ""));
        if (watches) {
            line("_end_at=$(($(date +%s) + " + seconds + "))");
        }
        return watches;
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

package dev.shunter.cli.slurm.submit;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Needs;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.launch.VariableNames;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The part of its job's slots, memory and GPUs that a step holds. The job's steps keep a list of those in a file, and each waits in its
 * shell until its part is free. A part is free again once the process of its srun has gone, however that ended. The next step that finds it so ends what that step left behind.
 *
 * @param slots 0 for a step that holds nothing, and runs beside any other
 * @param memory in megabytes
 */
record StepShare(int slots, long memory, int gpus) {
    /** The file has the count of steps, and a line for each that ran when it was written: its number, its process, that one's start and its part. */
    private static final String TAKE = """
            _began() { read -r _stat 2>/dev/null <"/proc/$1/stat" && set -- ${_stat##*) } && [ "$1" != Z ] && _start=${20}; }
            _end_leftovers() {
              grep -lszx "SHUNTER_RUN=$SHUNTER_RUN" /proc/[0-9]*/environ | xargs -r grep -lszx "SLURM_STEP_ID=$1" | cut -d/ -f3 | xargs -r kill -s KILL 2>/dev/null
            }
            _take() {
              flock 8
              _count=0 _list= _held=, _own= _slots=$1 _memory=$2 _missing=$6
              { read -r _count; while read -r _id _pid _at _its_slots _its_memory _its_gpus; do
                [ -n "$_id" ] || continue
                _began "$_pid" && [ "$_start" = "$_at" ] || { _end_leftovers "$_id"; continue; }
                _list="$_list$_id $_pid $_at $_its_slots $_its_memory $_its_gpus
            "
                _slots=$((_slots - _its_slots)) _memory=$((_memory - _its_memory)) _held=$_held$_its_gpus,
              done; } <"$SHUNTER_STEPS"
              [ "$4" != 0 ] || _held=
              for _gpu in $3; do
                case $_held in *,$_gpu,*) ;; *) [ "$_missing" = 0 ] || _own=${_own:+$_own,}$_gpu _missing=$((_missing - 1)) ;; esac
              done
              _step_id=${_count:-0}
              [ "$4" -le "$_slots" ] && [ "$5" -le "$_memory" ] && [ "$_missing" = 0 ] && _count=$((_step_id + 1)) &&
                [ "$4" != 0 ] && _began $$ && _list="$_list$_step_id $$ $_start $4 $5 $_own"
              printf '%s\\n%s\\n' "${_count:=0}" "$_list" >"$SHUNTER_STEPS"
              [ "$_count" != "$_step_id" ]
            } 8>>"$SHUNTER_STEPS"
            """;

    /** The most with --overcommit. */
    private static final int TASKS_PER_SLOT = 512;

    /** Of the job that this process is in. Its memory is 0 if it has no limit. */
    static StepShare ofJob(Map<String, String> job) {
        int slots = Lists.split(job.getOrDefault("SHUNTER_SLOTS", "")).size();
        int gpus = Lists.split(job.getOrDefault(VariableNames.GPUS, "")).size();
        long bytes = requireNonNullElse(Numbering.parse(job.getOrDefault(VariableNames.MEMORY, "")), 0L);
        return new StepShare(slots, bytes / Sizes.MEGABYTE, gpus);
    }

    /**
     * What a step of this job holds, by Slurm's rules: all the slots unless it says otherwise, and all the GPUs unless it names some.
     * Throws {@link SlurmError} if the job has too little.
     *
     * @param given the step's own options
     * @param asked those, on top of the ones that it takes from its job
     */
    StepShare partFor(Options given, Options asked, boolean inStep) {
        Allocation allocation = new Allocation(asked);
        Needs needs = allocation.needs();
        // A job's --cpus-per-task may be more than a step with more tasks can have, and that is no error.
        int least =
                given.has("cpus-per-task") ? needs.slots() : needs.slots() / Math.max(1, asked.count("cpus-per-task"));
        boolean namesGpus =
                Stream.of("gres", "gpus", "gpus-per-node", "gpus-per-task").anyMatch(asked::has);
        long megabytes = memory == 0 ? 0 : needs.memory() / Sizes.MEGABYTE;
        if (asked.has("overcommit") ? allocation.tasks() > TASKS_PER_SLOT * slots : least > slots) {
            throw tooMuch("More processors requested than permitted");
        } else if (needs.gpus() > gpus && namesGpus) {
            throw tooMuch("Invalid generic resource (gres) specification");
        } else if (megabytes > memory) {
            throw tooMuch("Memory specification can not be satisfied");
        }
        int ownGpus = namesGpus ? needs.gpus() : gpus;
        // A step inside another would wait for ever for what that one holds.
        if (given.has("overlap") || inStep) {
            return new StepShare(0, 0, ownGpus);
        }
        boolean exact = !given.has("whole")
                && Stream.of("exact", "exclusive", "cpus-per-task").anyMatch(given::has);
        return new StepShare(exact ? Math.min(slots, needs.slots()) : slots, megabytes, ownGpus);
    }

    private static SlurmError tooMuch(String cause) {
        Map<String, String> job = System.getenv();
        return new SlurmError("Unable to create step for job "
                + job.getOrDefault("SLURM_JOB_ID", job.get("SHUNTER_JOB")) + ": " + cause);
    }

    /** Shell that waits until this part of the job is free. It sets _step_id, and _own to the places of its GPUs, from 1. */
    String take(StepShare job) {
        String places =
                IntStream.rangeClosed(1, job.gpus).mapToObj(Integer::toString).collect(Collectors.joining(" "));
        String take =
                "_take " + job.slots + " " + job.memory + " '" + places + "' " + slots + " " + memory + " " + gpus;
        // The waiting steps pause in turn, so that however many there are, they ask only ten times a second.
        return TAKE + "until " + take + "; do flock \"$SHUNTER_STEPS.wait\" sleep 0.1 || exit; done";
    }
}

package dev.shunter.trace.formats;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.ClassLists;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.JobRequest;
import dev.shunter.trace.TaskList;
import java.util.Arrays;
import java.util.stream.Stream;

/** The jobs of an array, all found sound. Each is made only as it is asked for, since there may be a million. */
public final class JobArray {
    private final JobRequest pattern;
    private final TaskList tasks;
    private long argumentChars;

    /**
     * Throws {@link IllegalArgumentException} if the router would refuse any of its jobs.
     *
     * @param pattern what the jobs have in common. Its id is the array's, and also their kind unless it has one
     */
    public JobArray(JobRequest pattern, TaskList tasks) {
        this.pattern = pattern;
        this.tasks = tasks;
        Submissions.of(pattern);
        pattern.setKind(requireNonNullElse(pattern.getKind(), id()));
        ClassLists shared = new ClassLists();
        long weight = 0;
        long time = 0;
        // Without lines, the last has the longest id and stands for them all.
        for (int i = tasks.lines().isEmpty() ? size() - 1 : 0; i < size(); i++) {
            try {
                Job job = Submissions.check(job(i), shared);
                argumentChars += Limits.charsOf(job, true) * (tasks.lines().isEmpty() ? size() : 1);
                weight = job.weight();
                time = job.times().longest();
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(
                        (tasks.lines().isEmpty() ? "task " : "line ") + tasks.numbers()[i] + ": " + e.getMessage(), e);
            }
        }
        if (Math.max(weight, time) > Limits.SUM / size()) {
            throw new IllegalArgumentException(
                    "the jobs' times or weights add up to more than " + Limits.SUM / 1_000_000);
        }
    }

    public String pool() {
        return pattern.getPool();
    }

    public String id() {
        return pattern.getJob();
    }

    public int size() {
        return tasks.numbers().length;
    }

    /** See {@link Limits#ARGUMENT_CHARS}. */
    public long argumentChars() {
        return argumentChars;
    }

    /** Whether one of its jobs has this id. */
    public boolean has(String job) {
        String number = job.startsWith(id() + ".") ? job.substring(id().length() + 1) : "";
        return number.matches("0|[1-9]\\d{0,8}") && Arrays.binarySearch(tasks.numbers(), Integer.parseInt(number)) >= 0;
    }

    public JobRequest job(int index) {
        JobRequest job = new JobRequest();
        for (int field = 0; field < pattern.getSchema().getFields().size(); field++) {
            job.put(field, pattern.get(field));
        }
        job.setJob(id() + "." + tasks.numbers()[index]);
        job.setArray(id());
        job.setArraySize(size());
        if (!tasks.lines().isEmpty()) {
            job.setArgs(Stream.concat(
                            pattern.getArgs().stream(), Stream.of(tasks.lines().get(index)))
                    .toList());
        }
        return job;
    }
}

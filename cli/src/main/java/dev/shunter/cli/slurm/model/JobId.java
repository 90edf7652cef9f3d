package dev.shunter.cli.slurm.model;

import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.schemas.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a job is named: 12 for a job, a whole array or a task's own number, and 12_3 or 12_[3-5] for tasks.
 *
 * @param tasks null for all that there are
 */
public record JobId(long number, @Nullable Tasks tasks) {
    /** Throws {@link SlurmError}. */
    public static JobId read(String text) {
        int mark = text.indexOf('_');
        Long number = Numbering.parse(mark < 0 ? text : text.substring(0, mark));
        String tasks = mark < 0 ? "*" : text.substring(mark + 1);
        try {
            if (number == null) {
                throw new IllegalArgumentException("it is no number");
            }
            String list = tasks.startsWith("[") && tasks.endsWith("]") ? tasks.substring(1, tasks.length() - 1) : tasks;
            return new JobId(number, tasks.equals("*") ? null : Tasks.parse(list));
        } catch (IllegalArgumentException e) {
            throw new SlurmError("Invalid job id: " + Text.excerpt(text));
        }
    }

    /** There are no records of steps, so a step's id stands for its job. */
    public static List<JobId> readWithSteps(List<String> texts) {
        return texts.stream()
                .map(text -> read(text.contains(".") ? text.substring(0, text.indexOf('.')) : text))
                .toList();
    }

    /** What to ask the client for, which may give more. */
    String inShunter() {
        return tasks != null && tasks.size() == 1 ? number + "." + tasks.number(0) : Long.toString(number);
    }

    public boolean covers(SlurmJob job) {
        return tasks == null
                ? job.base() == number || job.number() == number
                : job.base() == number && job.isTask() && tasks.has(job.task());
    }

    @Override
    public String toString() {
        if (tasks == null) {
            return Long.toString(number);
        }
        return number + (tasks.size() == 1 ? "_" + tasks.number(0) : "_[" + tasks.ranges() + "]");
    }
}

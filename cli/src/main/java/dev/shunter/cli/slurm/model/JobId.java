package dev.shunter.cli.slurm.model;

import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.schemas.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a job is named: 12 for a job, a whole array or a task's own number, and 12_3 or 12_[3-5] for tasks. A job that came
 * with no number goes by its id.
 *
 * @param tasks null for all that there are
 */
public record JobId(String base, @Nullable Tasks tasks) {
    /** Throws {@link SlurmError}. */
    public static JobId read(String text) {
        int mark = text.indexOf('_');
        if (mark < 0 || Numbering.parse(text.substring(0, mark)) == null) {
            return new JobId(text, null);
        }
        String tasks = text.substring(mark + 1);
        try {
            String list = tasks.startsWith("[") && tasks.endsWith("]") ? tasks.substring(1, tasks.length() - 1) : tasks;
            return new JobId(text.substring(0, mark), tasks.equals("*") ? null : Tasks.parse(list));
        } catch (IllegalArgumentException e) {
            throw invalid(text);
        }
    }

    static SlurmError invalid(String text) {
        return new SlurmError("Invalid job id: " + Text.excerpt(text));
    }

    /** There are no records of steps, so a step's id stands for its job. */
    public static List<JobId> readWithSteps(List<String> texts) {
        return texts.stream()
                .map(text -> read(text.replaceFirst("^(\\d+(_[^.]+)?)\\..*", "$1")))
                .toList();
    }

    boolean isNumber() {
        return Numbering.parse(base) != null;
    }

    /** What to ask the client for, which may give more. */
    String inShunter() {
        return tasks != null && tasks.size() == 1 ? base + "." + tasks.number(0) : base;
    }

    public boolean covers(SlurmJob job) {
        return tasks == null
                ? job.base().equals(base) || job.number().equals(base)
                : job.base().equals(base) && job.isTask() && tasks.has(job.task());
    }

    @Override
    public String toString() {
        if (tasks == null) {
            return base;
        }
        return base + (tasks.size() == 1 ? "_" + tasks.number(0) : "_[" + tasks.ranges() + "]");
    }
}

package dev.shunter.cli.slurm.queue;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.JobInfo;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.model.JobFinder;
import dev.shunter.cli.slurm.model.JobId;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.SlurmJob;
import dev.shunter.cli.slurm.model.Tool;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.cli.slurm.text.Times;
import dev.shunter.schemas.Text;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Says how much of what a job asked for it has used. */
public final class Seff implements Tool {
    @Override
    public Syntax syntax() {
        return new Syntax("debug,d", false);
    }

    @Override
    public String operands() {
        return "JOB";
    }

    @Override
    public int run(Options options, Site site) {
        if (options.operands().size() != 1) {
            throw new SlurmError("give one job's id");
        }
        JobId id = JobId.readWithSteps(options.operands()).get(0);
        List<SlurmJob> jobs = new JobFinder(site).withIds(List.of(id)).ever();
        // An array's number is also that of its last task.
        SlurmJob job = jobs.stream()
                .filter(each -> jobs.size() == 1 || each.number().equals(id.base()))
                .findFirst()
                .orElseThrow(() -> SlurmError.alone(jobs.isEmpty() ? "Job not found." : "Name one task of the array."));
        List<String> lines = new ArrayList<>(List.of("Job ID: " + job.number()));
        if (job.isTask()) {
            lines.add("Array Job ID: " + job.id());
        }
        boolean ended = job.info().state().hasEnded();
        lines.addAll(List.of(
                "Cluster: " + Site.NAME,
                "User/Group: " + job.user() + "/" + job.user(),
                "State: " + job.state()
                        + (ended ? " (exit code " + job.exitCode().split(":", -1)[0] + ")" : ""),
                "Cores: " + job.spec().needs().slots()));
        JobInfo.Usage used = job.info().usage();
        if (used != null) {
            lines.addAll(efficiency(job, used));
        } else {
            lines.add(
                    ended
                            ? "Efficiency not available: the run was not measured."
                            : "Efficiency not available for jobs in the " + job.state() + " state.");
        }
        Terminal.printAll(lines.stream().map(Text::printable));
        return 0;
    }

    private static List<String> efficiency(SlurmJob job, JobInfo.Usage used) {
        Duration held = job.elapsed().multipliedBy(job.spec().needs().slots());
        long peak = requireNonNullElse(used.peakMemory(), 0L);
        long asked = job.spec().needs().memory();
        return List.of(
                "CPU Utilized: " + Times.full(used.cpuTime()),
                "CPU Efficiency: " + percent(used.cpuTime().toMillis(), held.toMillis()) + " of " + Times.full(held)
                        + " core-walltime",
                "Job Wall-clock time: " + Times.full(job.elapsed()),
                "Memory Utilized: " + size(peak),
                "Memory Efficiency: " + percent(peak, asked) + " of " + size(asked));
    }

    private static String percent(long part, long whole) {
        return Figures.format("%.2f%%", whole == 0 ? 0.0 : 100.0 * part / whole);
    }

    private static String size(long bytes) {
        double megabytes = (double) bytes / Sizes.MEGABYTE;
        return megabytes < 1024 ? Figures.format("%.2f MB", megabytes) : Figures.format("%.2f GB", megabytes / 1024);
    }
}

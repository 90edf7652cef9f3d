package dev.shunter.worker;

import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.Text;
import dev.shunter.worker.hardware.JobGroups;
import dev.shunter.worker.launch.JobStarter;
import dev.shunter.worker.launch.JobVariables;
import dev.shunter.worker.launch.RunTag;
import dev.shunter.worker.logs.JobLogs;
import dev.shunter.worker.logs.LogShipper;
import dev.shunter.worker.logs.OutputPipes;
import dev.shunter.worker.streams.WorkerStreams;
import java.io.IOException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a worker runs its jobs with, and whether that is in working order. */
final class RunContext {
    private static final Logger LOG = LoggerFactory.getLogger(RunContext.class);

    final JobStarter starter;
    final JobLogs logs;
    final RunRegister register;
    final LogShipper shipper;
    final WorkerStreams streams;
    final OutputPipes pipes = new OutputPipes();
    final boolean keepsLeftovers;
    final @Nullable JobGroups groups;

    /** For each run that is under way, one for itself and one for its output. */
    final Executor threads = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "run");
        thread.setDaemon(true);
        return thread;
    });

    final UsageWatch usage = new UsageWatch(threads);

    /** Throws {@link IllegalArgumentException} if the program, the control group or the log directory is not usable. */
    RunContext(Cluster cluster, WorkerSettings settings) {
        this.shipper = new LogShipper(cluster, settings.logs().published());
        this.starter = new JobStarter(
                cluster,
                settings.command(),
                settings.runs() == WorkerSettings.Runs.AS_SUBMITTER,
                new JobVariables(
                        settings.slotVariable(),
                        settings.slots(),
                        settings.hardware(),
                        !settings.command().isEmpty()),
                threads);
        this.logs = new JobLogs(settings.logs(), settings.pool());
        this.streams = new WorkerStreams(cluster, settings.pool(), logs, threads);
        this.register = new RunRegister(settings.logs().directory());
        this.groups = JobGroups.in(settings.hardware().controlGroup());
        this.keepsLeftovers = settings.keepsLeftovers();
        if (groups != null) {
            LOG.info("Each job gets a control group in {}", Text.printable(groups.toString()));
        } else {
            LOG.info(
                    "There is no control group, so jobs' memory is watched, and their processes are found by {}",
                    RunTag.IS_POSSIBLE ? "a tag that they inherit" : "their variables and parents");
        }
    }

    /** What would make any job fail here, or null. */
    @Nullable
    String fault() {
        String fault = starter.fault();
        return fault != null ? fault : logs.fault();
    }

    void tidy() throws InterruptedException {
        register.clearUp();
        register.discardIdle();
        if (groups != null) {
            groups.tidy(register::mayBeOpen);
        }
        try {
            logs.deleteOld(register::openLogs);
        } catch (IOException e) {
            LOG.debug("Cannot delete old logs", e);
        }
    }
}

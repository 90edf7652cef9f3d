package dev.shunter.cli.live;

import dev.shunter.api.JobQuery;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.api.jobs.JobState;
import dev.shunter.cli.UpFiles;
import dev.shunter.cli.output.Terminal;
import dev.shunter.host.PrivateFiles;
import dev.shunter.host.UserDirectories;
import dev.shunter.text.Figures;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description =
                "Stops what 'shunter up' started, once the running jobs have finished. Waiting jobs stay for the next up.",
        footer = {"  shunter down", "  shunter down --now"})
public final class DownCommand implements Callable<Integer> {
    /** A stop with no job takes less. */
    private static final Duration PROMPT = Duration.ofSeconds(1);

    @Option(names = "--now", description = "End the running jobs. They start afresh at the next up.")
    boolean now;

    @Override
    public Integer call() throws InterruptedException {
        UpRecord running = UpRecord.ofRunning();
        if (running == null) {
            Terminal.note("it is down already");
            return 0;
        }
        if (now) {
            try {
                PrivateFiles.write(UpRecord.haste(), "");
            } catch (IOException e) {
                throw new IllegalStateException("cannot write " + UpRecord.haste() + ": " + e.getMessage(), e);
            }
        }
        if (!ProcessHandle.of(running.pid()).map(ProcessHandle::destroy).orElse(false) && isRunning(running)) {
            throw new IllegalStateException("cannot signal its process, " + running.pid());
        }
        long tellAt = System.nanoTime() + PROMPT.toNanos();
        for (boolean told = now; isRunning(running); Thread.sleep(50)) {
            if (!told && System.nanoTime() - tellAt > 0) {
                told = true;
                tellOfJobs();
            }
        }
        Terminal.note("down");
        return 0;
    }

    /** Another may have come up since. */
    private static boolean isRunning(UpRecord process) {
        UpRecord current = UpRecord.read();
        return DataDirectory.isInUse(UserDirectories.data()) && (current == null || current.pid() == process.pid());
    }

    private static void tellOfJobs() {
        try (ShunterClient api = HttpShunterClient.connect(UpFiles.socket())) {
            AtomicInteger jobs = new AtomicInteger();
            api.jobs(
                    JobQuery.builder()
                            .pool(UpFiles.POOL)
                            .states(Set.of(JobState.RUNNING))
                            .limit(0)
                            .build(),
                    job -> jobs.addAndGet(UpProcess.isOwn(job.machine()) ? 1 : 0));
            if (jobs.get() > 0) {
                Terminal.note("waiting for " + Figures.count(jobs.get(), "running job")
                        + " to end. To stop now, run 'shunter down --now'");
            }
        } catch (ShunterException e) {
            LoggerFactory.getLogger(DownCommand.class).debug("It has gone meanwhile", e);
        }
    }
}

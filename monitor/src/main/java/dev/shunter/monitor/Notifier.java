package dev.shunter.monitor;

import dev.shunter.api.JobQuery;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.json.JobJson;
import dev.shunter.api.json.JsonText;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.NoticeFeed;
import dev.shunter.schemas.NoticeDetails;
import dev.shunter.schemas.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the site's program for each notice, with the job as JSON on its standard input. No user's text is in its arguments or variables. */
final class Notifier {
    private static final Logger LOG = LoggerFactory.getLogger(Notifier.class);
    private static final int AT_ONCE = 32;
    private static final Duration TIME_LIMIT = Duration.ofMinutes(1);
    private static final long RETRY_MILLIS = 1000;

    private final Cluster cluster;
    private final ShunterClient client;
    private final Path program;
    private final Semaphore room = new Semaphore(AT_ONCE);

    Notifier(Cluster cluster, ShunterClient client, Path program) {
        this.cluster = cluster;
        this.client = client;
        this.program = program;
    }

    /** Until the thread is interrupted. */
    void run() throws InterruptedException {
        String problem = null;
        while (true) {
            try (NoticeFeed feed = new NoticeFeed(cluster)) {
                while (true) {
                    feed.poll(Duration.ofSeconds(5), this::send);
                    problem = null;
                }
            } catch (ShunterException e) {
                if (!Objects.equals(problem, e.getMessage())
                        && !Thread.currentThread().isInterrupted()) {
                    LOG.warn("Notices must wait: {}", Text.printable(String.valueOf(e.getMessage())));
                }
                problem = e.getMessage();
                Thread.sleep(RETRY_MILLIS);
            }
        }
    }

    private void send(String pool, NoticeDetails notice) throws InterruptedException {
        String subject = Text.printable("job " + notice.getJob() + " of pool " + pool);
        List<JobInfo> found = new ArrayList<>();
        try {
            client.jobs(
                    JobQuery.builder()
                            .pool(pool)
                            .ids(List.of(notice.getJob()))
                            .since(JobQuery.EVER)
                            .limit(1)
                            .build(),
                    found::add);
        } catch (ShunterException e) {
            if (e.code() != ShunterException.Code.NOT_FOUND) {
                throw e;
            }
        }
        if (found.isEmpty()) {
            LOG.warn("Nobody was told of {}, which is no longer on record", subject);
            return;
        }
        String json = JsonText.write(describe(found.get(0), notice));
        room.acquire();
        try {
            watch(start(json), subject);
        } catch (IOException e) {
            room.release();
            LOG.warn("Nobody was told of {}: {}", subject, Text.printable(String.valueOf(e.getMessage())));
        }
    }

    private Map<String, @Nullable Object> describe(JobInfo job, NoticeDetails notice) {
        JobSpec spec = job.spec();
        Map<String, @Nullable Object> json = JobJson.of(job);
        json.put("event", notice.getEvent());
        json.put("summary", notice.getSummary());
        json.put("notify_to", spec == null ? null : spec.scheduling().notifyTo());

        return json;
    }

    /** Its input is a file, so that nothing waits for a program that does not read. */
    private Process start(String json) throws IOException {
        Path input = Files.createTempFile("shunter-notice", ".json");
        try {
            Files.writeString(input, json + "\n");
            return new ProcessBuilder(program.toString())
                    .redirectInput(input.toFile())
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
        } finally {
            Files.delete(input);
        }
    }

    private void watch(Process process, String subject) {
        CompletableFuture<Process> unused = process.onExit()
                .orTimeout(TIME_LIMIT.toSeconds(), TimeUnit.SECONDS)
                .whenComplete((ended, timeout) -> {
                    if (timeout != null) {
                        List<ProcessHandle> children = process.descendants().toList();
                        process.destroyForcibly();
                        children.forEach(ProcessHandle::destroyForcibly);
                        LOG.warn("The notify program was killed after {} s, for {}", TIME_LIMIT.toSeconds(), subject);
                    } else if (process.exitValue() != 0) {
                        LOG.warn("The notify program failed with exit status {}, for {}", process.exitValue(), subject);
                    }
                    room.release();
                });
    }
}

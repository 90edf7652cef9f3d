package dev.shunter.cli.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.JobQuery;
import dev.shunter.api.OutputListener;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.jobs.JobInfo;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** The files to which a job, or each job of an array, sends its output, where this computer has them. */
final class SavedOutput {
    private static final Duration PAUSE = Duration.ofMillis(500);

    private final ShunterClient client;
    private final String pool;
    private final String id;
    private final OutputListener out;
    private final Map<String, Long> positions = new HashMap<>();
    private String current = "";

    SavedOutput(ShunterClient client, String pool, String id, OutputListener out) {
        this.client = client;
        this.pool = pool;
        this.id = id;
        this.out = out;
    }

    /** Returns false, with nothing printed, if there is no such file here. */
    boolean read(boolean follow) {
        while (true) {
            List<JobInfo> jobs = new ArrayList<>();
            client.jobs(
                    JobQuery.builder().pool(pool).ids(List.of(id)).brief(true).build(), jobs::add);
            jobs.stream()
                    .filter(job -> job.startedAt() != null)
                    .sorted(Comparator.comparing(JobInfo::submittedAt))
                    .forEach(this::readOn);
            if (!follow
                    || out.hasEnough()
                    || jobs.stream().allMatch(job -> job.state().hasEnded() || job.outputFile(false) == null)) {
                return !positions.isEmpty();
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
    }

    /** Otherwise a user could name any file, and have an administrator print it. */
    private static boolean isOwnersOwn(JobInfo job, String path) {
        String owner = requireNonNull(job.spec()).scheduling().owner();
        try {
            return System.getProperty("user.name").equals(owner)
                    || Files.getOwner(Path.of(path)).getName().equals(owner);
        } catch (IOException e) {
            return false;
        }
    }

    private void readOn(JobInfo job) {
        for (String path : Stream.of(job.outputFile(false), job.outputFile(true))
                .filter(Objects::nonNull)
                .distinct()
                .toList()) {
            if (!new File(path).isFile() || !new File(path).canRead() || !isOwnersOwn(job, path)) {
                continue;
            }
            try (RandomAccessFile file = new RandomAccessFile(path, "r")) {
                file.seek(positions.getOrDefault(path, 0L));
                byte[] part = new byte[64 << 10];
                for (int count = file.read(part); count > 0 && !out.hasEnough(); count = file.read(part)) {
                    if (!job.id().equals(id) && !job.id().equals(current)) {
                        out.begin(job.id());
                    }
                    current = job.id();
                    out.write(Arrays.copyOf(part, count));
                }
                positions.put(path, file.getFilePointer());
            } catch (IOException e) {
                out.gap("cannot read " + path + ": " + e.getMessage());
            }
        }
    }
}

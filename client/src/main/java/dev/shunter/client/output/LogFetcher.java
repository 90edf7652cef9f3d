package dev.shunter.client.output;

import dev.shunter.api.stream.Duplex;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.Frame.Kind;
import dev.shunter.api.stream.Link;
import dev.shunter.api.stream.StreamEnd;
import dev.shunter.api.stream.StreamKey;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.StreamPost;
import dev.shunter.launch.LogRequest;
import dev.shunter.scheduler.WorkerNames;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Gets logs from the workers of one pool. The caller has checked who may read them. */
public final class LogFetcher {
    private final StreamPost post;
    private final String pool;

    /** They are not asked again, since each try takes seconds. */
    private final Set<String> silent = new HashSet<>();

    public LogFetcher(StreamPost post, String pool) {
        this.post = post;
        this.pool = pool;
    }

    /** Gives the parts to the predicate, until that says no. Returns null if the slot's worker does not answer, or cannot be asked. */
    @Nullable
    StreamEnd fetch(String machine, LogRequest request, Predicate<byte[]> out) {
        String worker = Frame.address(pool, WorkerNames.ofSlot(machine));
        if (silent.contains(worker)) {
            return null;
        }
        CompletableFuture<Duplex> opened = new CompletableFuture<>();
        try (Link link = post.toWorkers(
                        StreamKey.newSecret(),
                        true,
                        frame -> Optional.ofNullable(opened.getNow(null)).ifPresent(end -> end.accept(frame)));
                Duplex end = Duplex.open(
                        worker,
                        ThreadLocalRandom.current().nextLong(),
                        link,
                        silence -> silence.compareTo(Cluster.PATIENCE) > 0)) {
            opened.complete(end);
            end.write(Kind.BEGIN, request.text());
            for (Frame chunk = end.read(); chunk != null; chunk = end.read()) {
                if (chunk.kind() == Kind.END) {
                    return StreamEnd.in(chunk);
                } else if (!out.test(chunk.data())) {
                    return StreamEnd.WHOLE;
                }
            }
        } catch (ClusterException e) {
            LoggerFactory.getLogger(LogFetcher.class).debug("Cannot ask a worker for a log", e);
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
        silent.add(worker);
        return null;
    }
}

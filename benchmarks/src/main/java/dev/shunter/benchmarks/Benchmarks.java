package dev.shunter.benchmarks;

import dev.shunter.scheduler.Policy;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Runs the benchmarks by name. */
public final class Benchmarks {
    private interface Measurement {
        void run() throws Exception;
    }

    /** For the slowest benchmarks: the proven rule, and the default. */
    static final List<Policy> MAIN_POLICIES = List.of(Policy.PAPER, Policy.AUTO);

    private static final String STARTS = "starts:";
    private static final String PLAN = "plan:";

    private Benchmarks() {}

    public static void main(String[] args) throws Exception {
        // After Ctrl-C or SIGTERM, no serve process may be left.
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly)));
        Map<String, Measurement> all = new LinkedHashMap<>();
        all.put("decision", Decision::report);
        all.put("packing", Packing::report);
        all.put("chosen", ChosenWorker::report);
        all.put("stopping", Stopping::report);
        all.put("revision", Revision::report);
        all.put("throughput", Throughput::steady);
        all.put("backlog", Throughput::backlog);
        all.put("pools", Throughput::poolsAndThreads);
        all.put("latency", Latency::report);
        all.put("regression", Regression::report);
        all.put("heap", Regression::heap);
        all.put("short", ShortJobs::report);
        all.put("start", Peers::startUp);
        all.put("peers", Peers::report);
        all.put("api", Peers::api);
        all.put("slurm", SlurmCommands::report);
        all.put("disk", Disk::report);
        all.put("lists", Lists::report);
        all.put("history", LongHistory::report);
        all.put("throttle", Lists::throttled);
        all.put("noise", Noise::report);
        all.put("streams", Streams::report);
        all.put("scale", SimulateTimes::scale);
        all.put("readers", Readers::report);
        all.put("restore", Recovery::restore);
        all.put("takeover", Recovery::takeover);
        all.put("soak", Footprint::soak);
        all.put("idle", Footprint::idle);
        for (String name : args.length == 0 ? List.copyOf(all.keySet()) : List.of(args)) {
            String[] trace = name.split("=", 2);
            if (!all.containsKey(name) && trace.length < 2) {
                throw new IllegalArgumentException("name one of " + all.keySet()
                        + ", or TRACE=MACHINES, which may have starts: or plan: before it");
            }
            System.out.println("\n## " + name);
            all.getOrDefault(name, () -> {
                        if (name.startsWith(STARTS)) {
                            ExpectedStarts.report(trace[0].substring(STARTS.length()), trace[1]);
                        } else if (name.startsWith(PLAN)) {
                            SimulateTimes.plan(trace[0].substring(PLAN.length()), trace[1]);
                        } else {
                            SimulateTimes.trace(trace[0], trace[1]);
                        }
                    })
                    .run();
        }
    }

    @SuppressWarnings("AnnotateFormatMethod")
    static void print(String format, Object... values) {
        System.out.println(String.format(Locale.ROOT, format, values));
    }

    static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }

    /** For a loop that waits for events, which would never end if the router had died. */
    static void checkProgress(long startedAt) {
        if (secondsSince(startedAt) > 300) {
            throw new IllegalStateException("a step has taken five minutes, so the router has probably died");
        }
    }

    static Duration cpuTime(ProcessHandle process) {
        return process.info().totalCpuDuration().orElseThrow();
    }

    static double secondsSince(long nanoTime) {
        return (System.nanoTime() - nanoTime) / 1e9;
    }
}

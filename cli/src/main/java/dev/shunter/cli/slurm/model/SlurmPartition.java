package dev.shunter.cli.slurm.model;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Needs;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.api.pools.PoolRules;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.scheduler.WorkerNames;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A pool.
 *
 * @param whole false if it is too large for its status to list all its workers
 */
public record SlurmPartition(String name, boolean isDefault, List<Node> nodes, boolean whole, PoolRules rules) {
    /** Why a node takes no jobs, who ordered that, and since when, as far as those are known. */
    public record Reason(
            String text, @Nullable String user, @Nullable Instant time) {}

    /**
     * A worker.
     *
     * @param feature its class
     * @param down whether it is lost, or has left while it was paused
     * @param total of each resource, without memory that has no limit
     */
    public record Node(
            String name,
            String feature,
            int cpus,
            int busy,
            boolean down,
            @Nullable Reason reason,
            Map<String, Long> total,
            Map<String, Long> held) {
        /** 0 if it has no limit. */
        public long megabytes() {
            return total.getOrDefault("memory", 0L) / Sizes.MEGABYTE;
        }

        public boolean takesNoJobs() {
            return reason != null;
        }

        public String gres() {
            return gresOf(total);
        }

        public String gresUsed() {
            return gresOf(held);
        }

        private String gresOf(Map<String, Long> amounts) {
            String all = new TreeMap<>(total)
                    .entrySet().stream()
                            .filter(resource -> !resource.getKey().equals("memory") && resource.getValue() > 0)
                            .map(Map.Entry::getKey)
                            .map(resource -> (resource.equals("gpus") ? "gpu:" + feature : resource) + ":"
                                    + amounts.getOrDefault(resource, 0L))
                            .collect(Collectors.joining(","));
            return all.isEmpty() ? "(null)" : all;
        }

        public String state() {
            if (down) {
                return "down*";
            } else if (takesNoJobs()) {
                return busy > 0 ? "draining" : "drained";
            } else if (busy == 0) {
                return "idle";
            }
            return busy < cpus ? "mixed" : "allocated";
        }

        /** Of a worker that has left while it was paused, only the name is known. */
        public boolean fits(Needs needs) {
            if ((!needs.on().isEmpty() && !needs.on().contains(name))
                    || needs.notOn().contains(name)) {
                return false;
            }
            return cpus == 0
                    ? needs.on().contains(name)
                    : (needs.classes().isEmpty() || needs.classes().contains(feature))
                            && needs.slots() <= cpus
                            && needs.memory() <= total.getOrDefault("memory", Long.MAX_VALUE)
                            && needs.gpus() <= total.getOrDefault("gpus", 0L)
                            && needs.resources().entrySet().stream()
                                    .allMatch(need -> need.getValue() <= total.getOrDefault(need.getKey(), 0L));
        }

        @Override
        public String toString() {
            return name + " (" + feature + ") with " + cpus + " CPUs"
                    + (megabytes() > 0 ? ", " + megabytes() + "M" : "") + (gres().startsWith("(") ? "" : ", " + gres());
        }
    }

    public List<String> aliases() {
        return requireNonNullElse(rules.partitions(), List.of());
    }

    /** The pool that a partition's name stands for. A pool's own name goes before another's alias. */
    public static Optional<SlurmPartition> find(List<SlurmPartition> pools, String given) {
        return pools.stream()
                .filter(pool -> pool.name.equals(given) || pool.aliases().contains(given))
                .min(Comparator.comparing(pool -> !pool.name.equals(given)));
    }

    /** This pool under one of its names. */
    public SlurmPartition called(String other) {
        return new SlurmPartition(other, isDefault && other.equals(name), nodes, whole, rules);
    }

    public Set<String> nodeNames() {
        return nodes.stream().map(Node::name).collect(Collectors.toSet());
    }

    static SlurmPartition of(PoolInfo pool, boolean isDefault) {
        Map<String, Reason> reasons = new HashMap<>();
        pool.workers().stream()
                .filter(worker -> worker.reason() != null)
                .forEach(worker -> reasons.put(worker.name(), new Reason(requireNonNull(worker.reason()), null, null)));
        Map<String, Node> nodes = new TreeMap<>();
        for (PoolInfo.Pause pause : pool.pauses()) {
            Reason reason = new Reason(pause.reason().isEmpty() ? "paused" : pause.reason(), pause.by(), pause.at());
            if (pause.begun()) {
                reasons.put(pause.worker(), reason);
            }
            nodes.put(pause.worker(), new Node(pause.worker(), "(null)", 0, 0, true, reason, Map.of(), Map.of()));
        }
        for (PoolInfo.Lost lost : pool.lost()) {
            Map<String, Long> total = new HashMap<>(Map.of("memory", lost.memory(), "gpus", (long) lost.gpus()));
            total.values().removeIf(amount -> amount == 0);
            nodes.put(
                    lost.worker(),
                    new Node(
                            lost.worker(),
                            lost.machineClass(),
                            lost.slots(),
                            0,
                            true,
                            reasons.getOrDefault(lost.worker(), new Reason("Not responding", null, lost.at())),
                            total,
                            Map.of()));
        }
        Map<String, PoolInfo.Resources> resources = new HashMap<>();
        pool.resources().forEach(worker -> resources.put(worker.worker(), worker));
        pool.machines().stream()
                .collect(Collectors.groupingBy(slot -> WorkerNames.ofSlot(slot.name())))
                .forEach(
                        (name, slots) -> nodes.put(name, present(name, slots, reasons.get(name), resources.get(name))));
        return new SlurmPartition(
                pool.name(),
                isDefault,
                List.copyOf(nodes.values()),
                pool.machines().size() == pool.machineCount(),
                pool.rules());
    }

    private static Node present(
            String name, List<PoolInfo.Machine> slots, @Nullable Reason reason, PoolInfo.@Nullable Resources own) {
        boolean leaving = slots.stream().allMatch(slot -> slot.state().equals("draining"));
        return new Node(
                name,
                slots.get(0).machineClass(),
                slots.size(),
                (int) slots.stream()
                        .filter(slot -> slot.state().equals("busy") || slot.job() != null)
                        .count(),
                false,
                leaving ? new Reason("leaving the pool", null, null) : reason,
                own == null ? Map.of() : own.total(),
                own == null ? Map.of() : own.held());
    }
}

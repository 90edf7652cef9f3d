package dev.shunter.cli.slurm.model;

import dev.shunter.api.jobs.Needs;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.cli.slurm.text.Sizes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A pool.
 *
 * @param whole false if it is too large for its status to list all its workers
 */
public record SlurmPartition(String name, boolean isDefault, List<Node> nodes, boolean whole) {
    /**
     * A worker.
     *
     * @param feature its class
     * @param total of each resource, without memory that has no limit
     */
    public record Node(
            String name,
            String feature,
            int cpus,
            int busy,
            boolean draining,
            Map<String, Long> total,
            Map<String, Long> held) {
        /** 0 if it has no limit. */
        public long megabytes() {
            return total.getOrDefault("memory", 0L) / Sizes.MEGABYTE;
        }

        public String gres() {
            String all = new TreeMap<>(total)
                    .entrySet().stream()
                            .filter(resource -> !resource.getKey().equals("memory") && resource.getValue() > 0)
                            .map(resource -> (resource.getKey().equals("gpus") ? "gpu:" + feature : resource.getKey())
                                    + ":" + resource.getValue())
                            .collect(Collectors.joining(","));
            return all.isEmpty() ? "(null)" : all;
        }

        public String state() {
            if (draining) {
                return busy > 0 ? "draining" : "drained";
            }
            if (busy == 0) {
                return "idle";
            }
            return busy < cpus ? "mixed" : "allocated";
        }

        public boolean fits(Needs needs) {
            return (needs.classes().isEmpty() || needs.classes().contains(feature))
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

    static SlurmPartition of(PoolInfo pool, boolean isDefault) {
        Map<String, List<PoolInfo.Machine>> workers = new TreeMap<>();
        pool.machines()
                .forEach(slot -> workers.computeIfAbsent(nodeOf(slot.name()), unused -> new ArrayList<>())
                        .add(slot));
        Map<String, PoolInfo.Resources> resources = new HashMap<>();
        pool.resources().forEach(worker -> resources.put(worker.worker(), worker));
        List<Node> nodes = new ArrayList<>();
        workers.forEach((name, slots) -> {
            PoolInfo.Resources own = resources.get(name);
            nodes.add(new Node(
                    name,
                    slots.get(0).machineClass(),
                    slots.size(),
                    (int) slots.stream()
                            .filter(slot -> slot.state().equals("busy") || slot.job() != null)
                            .count(),
                    slots.stream()
                            .noneMatch(slot ->
                                    slot.state().equals("idle") || slot.state().equals("busy")),
                    own == null ? Map.of() : own.total(),
                    own == null ? Map.of() : own.held()));
        });
        return new SlurmPartition(pool.name(), isDefault, nodes, pool.machines().size() == pool.machineCount());
    }

    /** A slot's name is its worker's, a dash and a number. */
    static String nodeOf(String slot) {
        return slot.lastIndexOf('-') > 0 ? slot.substring(0, slot.lastIndexOf('-')) : slot;
    }
}

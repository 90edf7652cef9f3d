package dev.shunter.cli.slurm.submit;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Needs;
import dev.shunter.cli.slurm.model.SlurmPartition;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a job's options ask for, and the pool that is to give it. Each method throws {@link SlurmError}. */
final class Allocation {
    /** With this variable set, a job is taken even if no worker that is present could run it. */
    private static final String AWAIT = "SHUNTER_AWAIT_WORKERS";

    private static final String UNAVAILABLE = "Requested node configuration is not available";

    /** Snakemake's plug-in adds a megabyte or so to an array's memory, even where it has none. No task is meant to live in that. */
    private static final long TOKEN_MEMORY = 8 * Sizes.MEGABYTE;

    /** A pool, and what the job needs there. */
    record Place(String pool, Needs needs) {}

    private final Options options;
    private final Map<String, Long> resources = new TreeMap<>();
    private final int tasks;
    private List<String> classes = List.of();
    private long gpus;

    Allocation(Options options) {
        this.options = options;
        requireOneNode(options);
        readConstraint(options.get("constraint", ""));
        Lists.split(options.get("gres", "")).forEach(this::readGres);
        for (String name : List.of("gpus", "gpus-per-node")) {
            gpus = options.has(name) ? Math.max(gpus, gpusIn(options.get(name, ""))) : gpus;
        }
        long perTask = gpusPerTask();
        int perGpu = options.count("ntasks-per-gpu");
        long asked;
        if (options.has("ntasks")) {
            asked = options.count("ntasks");
        } else if (options.has("ntasks-per-node")) {
            asked = options.count("ntasks-per-node");
        } else if (perTask > 0) {
            asked = gpus / perTask;
        } else {
            asked = gpus * perGpu;
        }
        this.tasks = bounded(asked);
        gpus = Math.max(gpus, perGpu > 0 && gpus == 0 ? (tasks + perGpu - 1) / perGpu : perTask * Math.max(1, tasks));
    }

    static void requireOneNode(Options options) {
        String nodes = options.get("nodes", "1").strip();
        if (!nodes.equals("1") && !nodes.matches("1-[1-9]\\d*")) {
            throw SlurmError.refusal(
                    "Node count specification invalid",
                    "a job runs on one computer, and it asks for " + Text.excerpt(nodes));
        } else if (options.has("ntasks-per-node") && options.count("ntasks") > options.count("ntasks-per-node")) {
            throw SlurmError.refusal(
                    "Node count specification invalid",
                    "a job runs on one computer, and --ntasks is above --ntasks-per-node");
        }
    }

    /** 0 if none were asked for. */
    int tasks() {
        return tasks;
    }

    int gpusPerTask() {
        return options.has("gpus-per-task") ? bounded(gpusIn(options.get("gpus-per-task", ""))) : 0;
    }

    private void readConstraint(String text) {
        if (text.isBlank()) {
            return;
        }
        String alternatives = text.replaceAll("^[\\[(](.*)[\\])]$", "$1");
        if (!alternatives.matches("[^&*,()\\[\\]]*")) {
            throw SlurmError.refusal(
                    "Invalid feature specification", "a worker has one class, so give one, or several with | between");
        }
        keepTo(List.of(alternatives.split("\\|", -1)));
    }

    private void keepTo(List<String> named) {
        List<String> both = classes.isEmpty()
                ? named
                : classes.stream()
                        .filter(one -> named.stream().anyMatch(one::equalsIgnoreCase))
                        .toList();
        if (both.isEmpty()) {
            throw SlurmError.refusal(
                    UNAVAILABLE,
                    "a worker has one class, and it asks for " + Text.list(classes) + " and for " + Text.list(named));
        }
        classes = both;
    }

    /** NAME[:TYPE][:COUNT]. */
    private void readGres(String entry) {
        String[] parts = entry.replaceFirst("^gres[:/]", "").split(":", 2);
        if (parts[0].equalsIgnoreCase("gpu")) {
            gpus += parts.length == 1 ? 1 : gpusIn(parts[1]);
        } else if (!parts[0].equalsIgnoreCase("none")) {
            try {
                resources.put(parts[0], parts.length == 1 ? 1 : Quantities.size(parts[1]));
            } catch (IllegalArgumentException e) {
                throw badGres(entry);
            }
        }
    }

    /** [TYPE:]COUNT, or a type alone. */
    private long gpusIn(String text) {
        Matcher parts = Pattern.compile("(\\d{1,6})|([^:,]+)(?::(\\d{1,6}))?").matcher(text);
        if (!parts.matches()) {
            throw badGres(text);
        } else if (parts.group(2) != null) {
            keepTo(List.of(parts.group(2)));
        }
        return Long.parseLong(requireNonNullElse(parts.group(1), requireNonNullElse(parts.group(3), "1")));
    }

    private static SlurmError badGres(String text) {
        return new SlurmError("Invalid generic resource (gres) specification: " + Text.excerpt(text));
    }

    /** The first of its partitions in which a worker could run it. */
    Place place(List<SlurmPartition> partitions) {
        Needs asked = needs();
        List<SlurmPartition> named = named(partitions);
        requireNodes(asked, named);
        for (SlurmPartition partition : named) {
            Needs needs =
                    nodesIn(partition, asked).classes(spelledAsIn(partition)).build();
            Optional<SlurmPartition.Node> largest = partition.nodes().stream()
                    .filter(node -> node.fits(withUsualMemory(needs, partition)))
                    .max(bySize());
            if (largest.isPresent()) {
                return new Place(partition.name(), widened(needs, largest.get(), usualMemory(partition)));
            }
        }
        if (isExclusive() || takesAllMemory()) {
            throw unfit(named.get(0));
        }
        return named.stream()
                .filter(partition -> partition.nodes().stream().allMatch(SlurmPartition.Node::down)
                        || !partition.whole()
                        || System.getenv(AWAIT) != null)
                .map(partition -> new Place(partition.name(), asked))
                .findFirst()
                .orElseThrow(() -> unfit(named.get(0)));
    }

    private static long usualMemory(SlurmPartition partition) {
        return requireNonNullElse(partition.rules().defaultMemoryPerSlot(), 0L);
    }

    /** As the router will take it. */
    private Needs withUsualMemory(Needs needs, SlurmPartition partition) {
        return needs.memory() > 0 || takesAllMemory()
                ? needs
                : needs.toBuilder()
                        .memory((long) ((double) usualMemory(partition) * needs.slots()))
                        .build();
    }

    private static void requireNodes(Needs asked, List<SlurmPartition> partitions) {
        Set<String> known = partitions.stream()
                .flatMap(partition -> partition.nodeNames().stream())
                .collect(Collectors.toCollection(TreeSet::new));
        List<String> unknown = Stream.concat(asked.on().stream(), asked.notOn().stream())
                .filter(name -> !known.contains(name))
                .toList();
        if (!unknown.isEmpty() && partitions.stream().allMatch(SlurmPartition::whole)) {
            throw SlurmError.refusal(
                    "Invalid node name specified",
                    "it names " + Text.list(unknown)
                            + (known.isEmpty()
                                    ? ", and there is no worker"
                                    : ", and the workers are " + Text.list(known)));
        }
    }

    /** A job for several partitions may name the nodes of each, and a pool refuses a name that it does not know. */
    private static Needs.Builder nodesIn(SlurmPartition partition, Needs asked) {
        if (!partition.whole()) {
            return asked.toBuilder();
        }
        Set<String> own = partition.nodeNames();
        List<String> on = asked.on().stream().filter(own::contains).toList();
        return asked.toBuilder()
                .on(on.isEmpty() ? asked.on() : on)
                .notOn(asked.notOn().stream().filter(own::contains).toList());
    }

    private boolean isExclusive() {
        return options.get("exclusive", "no").isEmpty();
    }

    private boolean takesAllMemory() {
        return Stream.of("mem", "mem-per-cpu").anyMatch(option -> options.has(option) && memory(option) == 0);
    }

    private Comparator<SlurmPartition.Node> bySize() {
        Comparator<SlurmPartition.Node> byMemory = Comparator.comparingLong(SlurmPartition.Node::megabytes);
        return isExclusive()
                ? Comparator.comparingInt(SlurmPartition.Node::cpus)
                        .thenComparingLong(node -> node.total().getOrDefault("gpus", 0L))
                        .thenComparing(byMemory)
                : byMemory;
    }

    /** With all that the largest worker has, no worker that takes the job has any to spare. */
    private Needs widened(Needs needs, SlurmPartition.Node node, long usualMemory) {
        Needs.Builder wider = needs.toBuilder();
        Map<String, Long> others = new TreeMap<>(node.total());
        Long memory = others.remove("memory");
        if (isExclusive()) {
            wider.slots(node.cpus())
                    .gpus(bounded(requireNonNullElse(others.remove("gpus"), 0L)))
                    .resources(others);
            double perCpu = needs.memory() == 0 ? usualMemory : memory("mem-per-cpu");
            wider.memory(Math.max(needs.memory(), (long)
                    Math.min(perCpu * node.cpus(), (double) requireNonNullElse(memory, Limits.AMOUNT))));
        }
        return (takesAllMemory() ? wider.memory(requireNonNullElse(memory, 0L)) : wider).build();
    }

    private SlurmError unfit(SlurmPartition partition) {
        if (partition.nodes().isEmpty()) {
            return SlurmError.refusal(
                    UNAVAILABLE,
                    "pool " + partition.name()
                            + " has no worker, so it is not known what --exclusive or --mem=0 would take");
        }
        boolean hasClass = classes.isEmpty()
                || partition.nodes().stream()
                        .anyMatch(node -> spelledAsIn(partition).contains(node.feature()));
        return SlurmError.refusal(
                hasClass || !options.has("constraint") ? UNAVAILABLE : "Invalid feature specification",
                "pool " + partition.name() + " has "
                        + Text.list(
                                partition.nodes().stream().map(String::valueOf).toList()) + "; set " + AWAIT
                        + "=1 to wait for another worker");
    }

    private List<SlurmPartition> named(List<SlurmPartition> partitions) {
        List<String> names = Lists.split(options.get("partition", ""));
        String all = partitions.isEmpty()
                ? "no pool is open"
                : "the pools are "
                        + Text.list(
                                partitions.stream().map(SlurmPartition::name).toList());
        if (names.isEmpty()) {
            return List.of(partitions.stream()
                    .filter(SlurmPartition::isDefault)
                    .findFirst()
                    .orElseThrow(() -> SlurmError.refusal("No partition specified or system default partition", all)));
        }
        return names.stream()
                .map(name -> SlurmPartition.find(partitions, name)
                        .orElseThrow(() -> SlurmError.refusal(
                                "Invalid partition name specified",
                                "it names " + Text.excerpt(name) + ", and " + all + howToAllow(name, partitions))))
                .toList();
    }

    private static String howToAllow(String name, List<SlurmPartition> partitions) {
        return partitions.stream()
                .min(Comparator.comparing(partition -> !partition.isDefault()))
                .map(pool -> "; an administrator can make that name stand for a pool, with 'shunter pool set "
                        + pool.name() + " --partition "
                        + String.join(
                                ",",
                                Stream.concat(pool.aliases().stream(), Stream.of(Text.excerpt(name)))
                                        .toList())
                        + "'")
                .orElse("");
    }

    private List<String> spelledAsIn(SlurmPartition partition) {
        return classes.stream()
                .map(name -> partition.nodes().stream()
                        .map(SlurmPartition.Node::feature)
                        .filter(name::equalsIgnoreCase)
                        .min(Comparator.comparing(feature -> !feature.equals(name)))
                        .orElse(name))
                .toList();
    }

    /** All that the options ask for, on any worker. */
    Needs needs() {
        return needsWith(cpus());
    }

    private int cpus() {
        long forTasks =
                (options.has("overcommit") ? 1L : Math.max(1, tasks)) * Math.max(1, options.count("cpus-per-task"));
        return bounded(Math.max(forTasks, Math.max(options.count("mincpus"), gpus * options.count("cpus-per-gpu"))));
    }

    private Needs needsWith(int cpus) {
        double memory = memory("mem") + memory("mem-per-cpu") * cpus + memory("mem-per-gpu") * gpus;
        if (options.has("array") && memory("mem") <= TOKEN_MEMORY && options.has("mem")) {
            memory = 0;
        }
        resources.values().removeIf(amount -> amount == 0);
        return Needs.builder()
                .slots(cpus)
                .memory((long) memory)
                .gpus(bounded(gpus))
                .resources(resources)
                .classes(classes)
                .on(Lists.hosts(options.get("nodelist", "")))
                .notOn(Lists.hosts(options.get("exclude", "")))
                .build();
    }

    private double memory(String option) {
        return requireNonNullElse(options.read(option, Sizes::read), 0L);
    }

    private static int bounded(long count) {
        return (int) Math.min(Integer.MAX_VALUE, count);
    }
}

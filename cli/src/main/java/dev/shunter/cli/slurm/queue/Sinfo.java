package dev.shunter.cli.slurm.queue;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.SlurmPartition;
import dev.shunter.cli.slurm.model.SlurmPartition.Node;
import dev.shunter.cli.slurm.model.Tool;
import dev.shunter.cli.slurm.text.Columns;
import dev.shunter.cli.slurm.text.Columns.Field;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.cli.slurm.text.Times;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists the partitions, with one row for the nodes that are alike in all that is shown. */
public final class Sinfo implements Tool {
    /** The fields that sum up a row's nodes. */
    private static final String SUMS = "DNCAF";

    /** A partition with no worker has a row with no node. */
    private record Row(SlurmPartition partition, List<Node> nodes) {
        String first(Function<Node, Object> value, String otherwise) {
            return nodes.isEmpty() ? otherwise : value.apply(nodes.get(0)).toString();
        }

        /** Allocated, idle, other and total. */
        String counts(ToIntFunction<Node> all, ToIntFunction<Node> busy) {
            int total = nodes.stream().mapToInt(all).sum();
            int allocated = nodes.stream().mapToInt(busy).sum();
            int other = nodes.stream()
                    .filter(Node::takesNoJobs)
                    .mapToInt(node -> all.applyAsInt(node) - busy.applyAsInt(node))
                    .sum();
            return allocated + "/" + (total - allocated - other) + "/" + other + "/" + total;
        }

        String reason(Function<SlurmPartition.Reason, @Nullable String> part, String otherwise) {
            SlurmPartition.Reason reason = nodes.isEmpty() ? null : nodes.get(0).reason();
            return reason == null ? otherwise : requireNonNullElse(part.apply(reason), otherwise);
        }

        String nodeCounts() {
            return counts(node -> 1, node -> Math.min(1, node.busy()));
        }
    }

    @Override
    public Syntax syntax() {
        return new Syntax("""
                noheader,h format,o= Format,O= partition,p= nodes,n= states,t= Node,N summarize,s long,l all,a exact,e responding,r list-reasons,R dead,d clusters,M,cluster=
                sort,S= local noconvert hide verbose,v
                """, false);
    }

    @Override
    public String operands() {
        return "";
    }

    private static List<Field<Row>> fields() {
        return List.of(
                new Field<>(
                        'P',
                        "Partition",
                        "PARTITION",
                        row -> row.partition.name() + (row.partition.isDefault() ? "*" : "")),
                new Field<>('R', "PartitionName", "PARTITION", row -> row.partition.name()),
                new Field<>('D', "Nodes", "NODES", row -> Integer.toString(row.nodes.size())),
                new Field<>(
                        'N',
                        "NodeList",
                        "NODELIST",
                        row -> row.nodes.stream().map(Node::name).collect(Collectors.joining(","))),
                new Field<>('n', "NodeHost", "HOSTNAMES", row -> row.first(Node::name, "")),
                new Field<>('T', "StateLong", "STATE", row -> row.first(Node::state, "n/a")),
                new Field<>('t', "StateCompact", "STATE", row -> row.first(Sinfo::briefState, "n/a")),
                new Field<>('c', "CPUs", "CPUS", row -> row.first(Node::cpus, "0")),
                new Field<>('m', "Memory", "MEMORY", row -> row.first(Node::megabytes, "0")),
                new Field<>(
                        'e',
                        "FreeMem",
                        "FREE_MEM",
                        row -> row.first(
                                node -> Math.max(
                                        0, node.megabytes() - node.held().getOrDefault("memory", 0L) / Sizes.MEGABYTE),
                                "0")),
                new Field<>('G', "Gres", "GRES", row -> row.first(Node::gres, "(null)")),
                new Field<>('f', "Features", "AVAIL_FEATURES", row -> row.first(Node::feature, "(null)")),
                new Field<>('b', "features_act", "ACTIVE_FEATURES", row -> row.first(Node::feature, "(null)")),
                new Field<>('C', "CPUsState", "CPUS(A/I/O/T)", row -> row.counts(Node::cpus, Node::busy)),
                new Field<>('F', "NodeAIOT", "NODES(A/I/O/T)", Row::nodeCounts),
                new Field<>('A', "NodeAI", "NODES(A/I)", row -> row.nodeCounts().replaceFirst("/\\d+/\\d+$", "")),
                Field.constant('a', "Available", "AVAIL", "up"),
                new Field<>(
                        'l',
                        "Time",
                        "TIMELIMIT",
                        row -> limit(row.partition.rules().maxTimeLimit(), "infinite")),
                new Field<>(
                        'L',
                        "DefaultTime",
                        "DEFAULTTIME",
                        row -> limit(row.partition.rules().defaultTimeLimit(), "n/a")),
                new Field<>(' ', "GresUsed", "GRES_USED", row -> row.first(Node::gresUsed, "(null)")),
                Field.constant('p', "PriorityTier", "PRIO_TIER", "1"),
                Field.constant('s', "Size", "JOB_SIZE", "1"),
                Field.constant('d', "Disk", "TMP_DISK", "0"),
                Field.constant('O', "CPUsLoad", "CPU_LOAD", "N/A"),
                new Field<>('E', "Reason", "REASON", row -> row.reason(SlurmPartition.Reason::text, "none")),
                new Field<>('u', "User", "USER", row -> row.reason(SlurmPartition.Reason::user, "Unknown")),
                new Field<>(
                        'H',
                        "TimeStamp",
                        "TIMESTAMP",
                        row -> row.reason(reason -> Times.date(reason.time(), "Unknown"), "Unknown")),
                Field.constant('V', "Cluster", "CLUSTER", Site.NAME));
    }

    private static String limit(@Nullable Duration limit, String none) {
        return limit == null ? none : Times.brief(limit);
    }

    private static String briefState(Node node) {
        return Map.of("mixed", "mix", "allocated", "alloc", "draining", "drng", "drained", "drain")
                .getOrDefault(node.state(), node.state());
    }

    @Override
    public int run(Options options, Site site) {
        options.refuseOperands();
        List<SlurmPartition> partitions = site.partitions(options.list("partition"));
        Columns<Row> table = Columns.of(options, usualFormat(options, partitions), fields());
        Map<List<String>, Row> rows = new LinkedHashMap<>();
        for (SlurmPartition partition : partitions) {
            for (List<Node> nodes : partition.nodes().isEmpty()
                    ? List.of(List.<Node>of())
                    : partition.nodes().stream()
                            .filter(wanted(options))
                            .map(List::of)
                            .toList()) {
                Row own = new Row(partition, nodes);
                List<String> shown = Stream.concat(
                                table.fields().stream()
                                        .filter(field -> SUMS.indexOf(field.letter()) < 0)
                                        .map(field -> field.value().apply(own)),
                                options.has("Node")
                                        ? Stream.of(partition.name(), own.first(Node::name, ""))
                                        : Stream.empty())
                        .toList();
                rows.computeIfAbsent(shown, unused -> new Row(partition, new ArrayList<>()))
                        .nodes
                        .addAll(nodes);
            }
        }
        if (!options.has("noheader")) {
            Terminal.printAll(
                    options.has("long") ? Stream.of(Times.heading(), table.heading()) : Stream.of(table.heading()));
        }
        Terminal.printAll(rows.values().stream()
                .filter(row -> !row.nodes.isEmpty() || !(options.has("Node") || options.has("list-reasons")))
                .map(table::row));
        return 0;
    }

    private static Predicate<Node> wanted(Options options) {
        List<String> names = Lists.hosts(options.get("nodes", ""));
        List<String> states = options.list("states").stream()
                .map(state -> state.toLowerCase(Locale.ROOT))
                .toList();
        return node -> (names.isEmpty() || names.contains(node.name()))
                && (!options.has("list-reasons") || node.takesNoJobs())
                && !options.has(node.down() ? "responding" : "dead")
                && (states.isEmpty()
                        || (node.down() && states.contains("down"))
                        || (node.state().equals("draining") && states.contains("drain"))
                        || states.contains("all")
                        || states.contains(node.state())
                        || states.contains(briefState(node)));
    }

    private static String usualFormat(Options options, List<SlurmPartition> partitions) {
        if (options.has("list-reasons")) {
            return options.has("long") ? "%20E %12u %19H %6t %N" : "%20E %9u %19H %N";
        }
        int width = Math.max(
                9,
                partitions.stream()
                        .mapToInt(each -> each.name().length() + 1)
                        .max()
                        .orElse(0));
        if (options.has("Node")) {
            int nodes = Math.max(
                    9,
                    partitions.stream()
                            .flatMap(each -> each.nodes().stream())
                            .mapToInt(node -> node.name().length())
                            .max()
                            .orElse(0));
            return "%" + nodes + "N %.6D %." + width + "P "
                    + (options.has("long") ? "%.11T %4c %.7m %.8f %20E" : "%6t");
        }
        String states = options.has("long") ? "%.10s %.6D %.11T" : "%.6D %.6t";
        return "%" + width + "P %.5a %.10l " + (options.has("summarize") ? "%.16F" : states) + " %N";
    }
}

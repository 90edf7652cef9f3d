package dev.shunter.cli.pools;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.api.pools.PoolRules;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.Converters;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.output.Table;
import dev.shunter.scheduler.Limits;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "set",
        description = "Sets a pool's limits for new jobs, or its partition names. With no option it shows them.",
        footer = {
            "  shunter pool set lab --default-time-limit 4h --max-time-limit 3d --default-memory-per-slot 4G",
            "  shunter pool set lab --partition gpu,short",
            "  shunter pool set lab"
        })
final class SetCommand implements Callable<Integer> {
    @Parameters(arity = "0..1", paramLabel = "POOL", description = "The pool's name. Default: as for --pool.")
    @Nullable
    String pool;

    @Option(
            names = "--default-time-limit",
            paramLabel = "DURATION",
            description = "For a job that gives no --time-limit. 0 removes it, and such a job then gets the maximum.")
    @Nullable
    Duration defaultTimeLimit;

    @Option(
            names = "--max-time-limit",
            paramLabel = "DURATION",
            description = "Refuse a job that asks for more. 0 removes it.")
    @Nullable
    Duration maxTimeLimit;

    @Option(
            names = "--default-memory-per-slot",
            paramLabel = "SIZE",
            converter = Converters.Memory.class,
            description = "For a job that gives no --memory. 0 removes it.")
    @Nullable
    Long defaultMemoryPerSlot;

    @Option(
            names = "--partition",
            paramLabel = "NAME",
            split = ",",
            description = "All the names that Slurm's commands are to take for this pool. '' removes them.")
    @Nullable
    List<String> partitions;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        PoolRules change = new PoolRules(
                defaultTimeLimit,
                maxTimeLimit,
                defaultMemoryPerSlot,
                partitions == null
                        ? null
                        : partitions.stream()
                                .map(String::strip)
                                .filter(name -> !name.isEmpty())
                                .toList());
        String name = pool != null ? pool : new PoolOption().name(kafka);
        try (ShunterClient client = kafka.client()) {
            print(change.equals(PoolRules.builder().build()) ? client.pool(name) : client.setRules(name, change));
        }
        return 0;
    }

    private static void print(PoolInfo pool) {
        PoolRules rules = pool.rules();
        Long memory = rules.defaultMemoryPerSlot();
        List<String> names = requireNonNullElse(rules.partitions(), List.of());
        Table table = new Table("SETTING", "VALUE");
        table.add("pool", pool.name());
        table.add("policy", pool.policy());
        table.add("fair shares", pool.fairShare() ? "on" : "off");
        table.add("default time limit", inWords(rules.defaultTimeLimit()));
        table.add("max time limit", inWords(rules.maxTimeLimit()));
        table.add("default memory per slot", memory == null ? "none" : Figures.size(memory));
        table.add("partitions", names.isEmpty() ? "none" : String.join(",", names));
        table.print();
    }

    private static String inWords(@Nullable Duration limit) {
        return limit == null ? "none" : Limits.inWords(TimeUnit.MICROSECONDS.convert(limit));
    }
}

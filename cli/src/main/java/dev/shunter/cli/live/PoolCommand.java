package dev.shunter.cli.live;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.Converters;
import dev.shunter.cli.Requests;
import dev.shunter.cli.ShareOption;
import dev.shunter.client.Cluster;
import dev.shunter.client.pools.PoolRecords;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.schemas.ClosePool;
import dev.shunter.schemas.Drain;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Settings;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.avro.specific.SpecificRecordBase;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Opens, lists and closes live pools, drains machines, and puts back workers that were set aside.",
        subcommands = {
            PoolCommand.Open.class,
            PoolCommand.ListAll.class,
            PoolCommand.Close.class,
            PoolCommand.DrainMachines.class,
            ResumeCommand.class
        },
        footer = {
            "  shunter pool open build --policy tight --lease 30s",
            "  shunter pool list",
            "  shunter pool drain build node7-1 node7-2",
            "  shunter pool resume build node7",
            "  shunter pool close build"
        })
public final class PoolCommand {

    @Command(
            name = "open",
            description = "Opens a live pool with settings other than the defaults.",
            footer = "  shunter pool open build --policy tight --lease 30s")
    static final class Open implements Callable<Integer> {
        @Parameters(paramLabel = "POOL", description = "The pool's name.")
        String pool;

        @Option(names = "--policy", paramLabel = "NAME", description = "auto (default), adaptive, paper or tight.")
        Policy policy = Policy.AUTO;

        @Mixin
        ShareOption share;

        @Option(
                names = {"-c", "--c"},
                paramLabel = "C",
                description = "For paper and tight. Default: 2/3.")
        ReleaseFactor c = ReleaseFactor.TWO_THIRDS;

        @Option(
                names = "--lease",
                paramLabel = "DURATION",
                description = "How long a worker may be silent before its jobs are assigned again. Default: 15s.")
        Duration lease = Duration.of(PoolSettings.DEFAULT_LEASE, ChronoUnit.MICROS);

        @Option(names = "--max-jobs", paramLabel = "N", description = "The most unfinished jobs. Default: 2000000.")
        int maxJobs = PoolSettings.DEFAULT_MAX_JOBS;

        @Mixin
        ClusterOptions kafka;

        @Override
        public Integer call() {
            PoolSettings settings = share.applyTo(new PoolSettings(true, policy, c, Converters.micros(lease), maxJobs));
            SpecificRecordBase request = PoolRecords.open(pool, settings, List.of());
            Settings asked = PoolRecords.settings(settings);
            try (Cluster cluster = kafka.connect()) {
                return Requests.send(
                        cluster,
                        pool,
                        List.of(request),
                        (unused, event) -> event instanceof PoolChange change
                                && change.getPhase() == Phase.OPEN
                                && change.getSettings().equals(asked));
            }
        }
    }

    @Command(name = "list", description = "Lists the pools.", footer = "  shunter pool list --json")
    static final class ListAll implements Callable<Integer> {
        @Mixin
        PoolListing listing;

        @Override
        public Integer call() {
            return listing.show(null, false);
        }
    }

    @Command(
            name = "close",
            description =
                    "Has a pool take no more jobs, cancel the held ones, finish the rest, and dismiss its workers.",
            footer = "  shunter pool close build")
    static final class Close implements Callable<Integer> {
        @Parameters(paramLabel = "POOL", description = "The pool's name.")
        String pool;

        @Mixin
        ClusterOptions kafka;

        @Override
        public Integer call() {
            try (Cluster cluster = kafka.connect()) {
                return Requests.send(
                        cluster,
                        pool,
                        List.of(new ClosePool(pool)),
                        (unused, event) -> event instanceof PoolChange change && change.getPhase() == Phase.CLOSING);
            }
        }
    }

    @Command(
            name = "drain",
            description = "Has machines hand back their queues, finish what they run, and leave.",
            footer = "  shunter pool drain build node7-1 node7-2")
    static final class DrainMachines implements Callable<Integer> {
        @Parameters(index = "0", paramLabel = "POOL", description = "The pool's name.")
        String pool;

        @Parameters(
                index = "1..*",
                arity = "1..*",
                paramLabel = "MACHINE",
                description = "As 'shunter status' names them. A worker's name stands for all its machines.")
        List<String> names;

        @Mixin
        ClusterOptions kafka;

        @Override
        public Integer call() {

            try (Cluster cluster = kafka.connect()) {
                MachineNames present = new MachineNames(cluster, pool);
                List<String> machines = names.stream()
                        .flatMap(name -> present.of(name).stream())
                        .distinct()
                        .toList();
                return Requests.changeMachines(cluster, pool, new Drain(pool, null, machines), machines, "draining");
            }
        }
    }
}

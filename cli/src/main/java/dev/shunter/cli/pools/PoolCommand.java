package dev.shunter.cli.pools;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.pools.PoolOptions;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.ShareOption;
import dev.shunter.cli.output.Terminal;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Looks after live pools: their limits, shares and workers.",
        subcommands = {
            PoolCommand.Open.class,
            PoolCommand.ListAll.class,
            PoolCommand.Close.class,
            SetCommand.class,
            ShareCommand.class,
            WorkerCommands.Pause.class,
            WorkerCommands.Resume.class,
            WorkerCommands.Drain.class,
            WorkerCommands.Remove.class
        },
        footer = {
            "  shunter pool open build --policy tight --lease 30s",
            "  shunter pool list",
            "  shunter pool set build --max-time-limit 3d",
            "  shunter pool share build ada --share 2 --cap 16",
            "  shunter pool pause build node7 --reason 'a new fan'",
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
                names = "--no-fair-share",
                description =
                        "Under auto, do not share the pool among owners. The shortest and most urgent jobs go first, whoever owns them.")
        boolean unfair;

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

        @Option(
                names = "--stop-cost",
                paramLabel = "DURATION",
                description = "The time that a resumable job loses by a stop. Default: learnt.")
        @Nullable
        Duration stopCost;

        @Mixin
        ClusterOptions kafka;

        @Override
        public Integer call() {
            PoolOptions options = PoolOptions.builder()
                    .policy(policy.label())
                    .c(c.toString())
                    .lease(lease)
                    .maxJobs(maxJobs)
                    .oldestShare(share.share())
                    .stopCost(stopCost)
                    .fairShare(unfair ? false : null)
                    .build();
            try (ShunterClient client = kafka.client()) {
                Terminal.print(client.openPool(pool, options).description());
            }
            return 0;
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
                    "Closes a pool to new jobs. Held jobs are cancelled, the others finish, and then the workers exit.",
            footer = "  shunter pool close build")
    static final class Close implements Callable<Integer> {
        @Parameters(paramLabel = "POOL", description = "The pool's name.")
        String pool;

        @Mixin
        ClusterOptions kafka;

        @Override
        public Integer call() {
            try (ShunterClient client = kafka.client()) {
                Terminal.print(client.closePool(pool).description());
            }
            return 0;
        }
    }
}

package dev.shunter.cli.pools;

import dev.shunter.api.Listener;
import dev.shunter.api.ShunterClient;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.Converters;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.output.TerminalListener;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The subcommands of {@code pool} that look after its workers. */
final class WorkerCommands {
    private WorkerCommands() {}

    /** A command for some workers of one pool. */
    abstract static class ForWorkers implements Callable<Integer> {
        @Parameters(index = "0", paramLabel = "POOL", description = "The pool's name.")
        String pool;

        @Parameters(
                index = "1..*",
                arity = "1..*",
                paramLabel = "WORKER",
                description = "As 'shunter status' names it.")
        List<String> workers;

        @Mixin
        ClusterOptions kafka;

        abstract void run(ShunterClient client);

        @Override
        public Integer call() {
            try (ShunterClient client = kafka.client()) {
                run(client);
            }
            return 0;
        }
    }

    @Command(
            name = "pause",
            description =
                    "Gives workers no new jobs until they are resumed, even if they are restarted. Their running jobs go on.",
            footer = {
                "  shunter pool pause lab node1 --reason 'a new fan'",
                "  shunter pool pause lab node1 node2 --at 2027-02-01T09:00"
            })
    static final class Pause extends ForWorkers {
        @Option(names = "--reason", paramLabel = "TEXT", description = "What lists show, in up to 200 bytes.")
        String reason = "";

        @Option(
                names = "--at",
                paramLabel = "TIME",
                converter = Converters.Moment.class,
                description =
                        "Begin then, such as now+2h, 22:00 or 2027-01-31T22:00. Until then they take only jobs that should end in time. Default: now.")
        @Nullable
        Instant at;

        @Override
        void run(ShunterClient client) {
            WorkerTables.printAbsent(List.of(client.pause(pool, workers, reason, at)));
        }
    }

    @Command(
            name = "resume",
            description = "Lets workers take jobs again, after a pause, a drain or a run of failures.",
            footer = "  shunter pool resume lab node1")
    static final class Resume extends ForWorkers {
        @Override
        void run(ShunterClient client) {
            client.resume(pool, workers, Listener.NONE);
            workers.forEach(worker -> Terminal.print("worker " + worker + " resumed"));
        }
    }

    @Command(
            name = "drain",
            description =
                    "Retires workers: they finish their running jobs and then exit. Resumable jobs move to other workers. You can also name single slots.",
            footer = {"  shunter pool drain lab node7", "  shunter pool drain lab node7-1 node7-2"})
    static final class Drain extends ForWorkers {
        @Override
        void run(ShunterClient client) {
            client.drain(pool, workers, new TerminalListener());
        }
    }

    @Command(
            name = "remove",
            description = "Forgets workers that are lost, or that have left while paused.",
            footer = "  shunter pool remove lab node1")
    static final class Remove extends ForWorkers {
        @Override
        void run(ShunterClient client) {
            client.remove(pool, workers);
            workers.forEach(worker -> Terminal.print("worker " + worker + " removed"));
        }
    }
}

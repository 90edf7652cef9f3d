package dev.shunter.cli.pools;

import dev.shunter.api.ShunterClient;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.output.TerminalListener;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "resume",
        description = "Puts back workers that were set aside, at once and with a clean slate.",
        footer = "  shunter pool resume build node7")
final class ResumeCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "POOL", description = "The pool's name.")
    String pool;

    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "WORKER",
            description = "As 'shunter status' names it, or any of its slots.")
    List<String> workers;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        try (ShunterClient client = kafka.client()) {
            client.resume(pool, workers, new TerminalListener());
        }
        return 0;
    }
}

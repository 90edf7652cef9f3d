package dev.shunter.cli.changes;

import dev.shunter.api.jobs.Changes;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.jobs.Reports;
import dev.shunter.client.text.Figures;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Changes waiting jobs, and the time limit of running ones.",
        footer = {"  shunter update --time-limit 4h train", "  shunter update --pool lab --throttle 8 --retries 2 sweep"
        })
public final class UpdateCommand implements Callable<Integer> {
    @Mixin
    PoolOption pool;

    @Mixin
    ChangeOptions options;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "The jobs or arrays.")
    List<String> ids;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        Changes changes = options.changes();
        if (changes.equals(Changes.builder().build())) {
            throw new BadUsage("give something to change, such as --time-limit");
        }
        return send(kafka, pool.name(kafka), ids, changes, "updated");
    }

    /** Prints each answer after this word, and returns the exit status. */
    static int send(ClusterOptions kafka, String pool, List<String> ids, Changes changes, String done) {
        return kafka.run(client ->
                Reports.change(pool, listener -> client.update(pool, ids, changes, listener), event -> {
                    Integer jobs = event.affected();
                    return done + " "
                            + (jobs == null
                                    ? "job " + event.job()
                                    : Figures.count(jobs, "job") + " of the array " + event.array());
                }));
    }
}

package dev.shunter.cli.changes;

import dev.shunter.api.jobs.Changes;
import dev.shunter.cli.BadUsage;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        description = "Changes waiting jobs, and the time limit of running ones.",
        footer = {"  shunter update --time-limit 4h train", "  shunter update --pool lab --throttle 8 --retries 2 sweep"
        })
public final class UpdateCommand implements Callable<Integer> {
    @Mixin
    JobsToUpdate jobs;

    @Mixin
    ChangeOptions options;

    @Override
    public Integer call() {
        Changes changes = options.changes();
        if (changes.equals(Changes.builder().build())) {
            throw new BadUsage("give something to change, such as --time-limit");
        }
        return jobs.update(changes, "updated");
    }
}

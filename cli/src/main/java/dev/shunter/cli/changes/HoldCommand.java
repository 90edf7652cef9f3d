package dev.shunter.cli.changes;

import dev.shunter.api.jobs.Changes;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        description = "Keeps waiting jobs from starting until they are released. An array's running jobs go on.",
        footer = {"  shunter hold sweep", "  shunter hold --pool lab sweep.17 report"})
public final class HoldCommand implements Callable<Integer> {
    @Mixin
    JobsToUpdate jobs;

    @Override
    public Integer call() {
        return jobs.update(Changes.builder().hold(true).build(), "held");
    }
}

package dev.shunter.cli.changes;

import dev.shunter.api.jobs.Changes;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        description = "Lets jobs start that 'hold' or 'submit --hold' has held.",
        footer = {"  shunter release sweep", "  shunter release --pool lab sweep.17 report"})
public final class ReleaseCommand implements Callable<Integer> {
    @Mixin
    JobsToUpdate jobs;

    @Override
    public Integer call() {
        return jobs.update(Changes.builder().hold(false).build(), "released");
    }
}

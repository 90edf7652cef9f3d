package dev.shunter.cli.slurm.submit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.jobs.RunFacts;
import dev.shunter.api.pools.PoolRules;
import dev.shunter.cli.slurm.model.SlurmPartition;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.SlurmError;
import java.util.List;
import java.util.Map;

/** Jazzer's target for a script's directives. Any text gives a job or a {@link SlurmError}. */
public final class FuzzDirectives {
    private static final List<SlurmPartition> PARTITIONS = List.of(new SlurmPartition(
            "lab",
            true,
            List.of(new SlurmPartition.Node("n", "a", 64, 0, false, null, Map.of("gpus", 8L), Map.of())),
            true,
            PoolRules.builder().build()));

    private FuzzDirectives() {}

    public static void fuzzerTestOneInput(byte[] bytes) {
        translate(new String(bytes, UTF_8));
    }

    /** Returns whether it gave a job. */
    static boolean translate(String lines) {
        try {
            Options options =
                    JobSyntax.merge(new BatchScript("job", "#!/bin/sh\n" + lines).directives(JobSyntax.ofSbatch()));
            NewJob job = new NewJob(options, "ada", () -> PARTITIONS, "job", null);
            job.writeToFiles();
            RunFacts.check(job.describe(List.of("job"), "").launch().output());
            return true;
        } catch (SlurmError e) {
            return false;
        }
    }
}

package dev.shunter.cli.slurm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Launch;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.Scheduling;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The installed commands, as real processes. .ci/check-slurm.sh holds them to a real Slurm, and this to Shunter. */
class SlurmIT extends SlurmTest {
    @Test
    @Tag("extended")
    void aJobGetsItsFunctionsItsShellsOptionsATemporaryDirectoryAndItsTimeToBegin() {
        up("--slots 1");
        write("job", "#!/bin/bash\ngreet\nfalse | true; echo $? $TMPDIR\nenv | grep -c SHUNTER_DEFINE; true\n");
        assertThat(bash("""
        greet() { echo "it's me"; }; export -f greet
        (set +e; export SHELLOPTS; unset TMPDIR; sbatch -Q -W -o out job); cat out
        job=$(TZ='CET-1CEST,M3.5.0,M10.5.0/3' sbatch --parsable --begin=2090-07-01T22:00 --wrap true)
        TZ=UTC scontrol show job $job | grep -o 'StartTime=[^ ]*'""")).isEqualTo("it's me\n1 /tmp\n0\nStartTime=2090-07-01T20:00:00\n");
    }

    @Test
    void jobsWithNoNumberShowTooAndSeffSaysWhatAJobUsed() {
        up("--slots 1");

        assertThat(bash("""
        job=$(sbatch --parsable -W --mem 100M --wrap true)
        seff $job | grep -E '^(State|Cores|Memory Eff)' | sed 's/[0-9.]*% //'
        shunter submit --pool main --id mine --hold -- true >/dev/null 2>&1
        squeue -h -o '%i %T'
        scancel mine
        sacct -nXP -j mine -o jobid,state | cut -d ' ' -f 1""")).isEqualTo("""
        State: COMPLETED (exit code 0)
        Cores: 1
        Memory Efficiency: of 100.00 MB
        mine PENDING
        mine|CANCELLED
        """);
    }

    @Test
    void installingTouchesOnlyItsOwn() throws IOException {
        Files.createDirectories(directory.resolve("real"));
        assertThat(write("real/squeue", "#!/bin/sh\n").toFile().setExecutable(true))
                .isTrue();
        environment.put(
                "PATH", directory.resolve("it's here") + ":" + directory.resolve("real") + ":" + System.getenv("PATH"));

        shunter("slurm install real").exits(2).says("already has squeue");
        assertThat(directory.resolve("real").toFile().list()).containsExactly("squeue");
        shunter("slurm install", "it's here").exits(0).says("real has a real Slurm's commands, which these now hide");
        shunter("slurm install", "it's here").exits(0);
        assertThat(bash("sbatch --version")).matches("slurm \\d+\\.\\d+\\.\\d+ \\(Shunter .*\\)\n");
        write("it's here/sinfo", "mine");
        shunter("slurm uninstall", "it's here").exits(0);
        assertThat(directory.resolve("it's here").toFile().list()).containsExactly("sinfo");
    }

    @Test
    @Tag("extended")
    void aJobIsOneOfShuntersOwn() {
        up("--slots 2 --class box");
        write("job", "#!/bin/sh\n#SBATCH --mail-type=END -t 5\nsrun -l printenv SLURM_JOB_NAME SLURM_ARRAY_TASK_ID\n");
        // The first numbers are taken.
        bash("shunter submit --id 1 true; shunter submit --id 2 --array 1-2 true");

        long id = Long.parseLong(
                bash("mkdir \"$TEXT\"; sbatch --parsable -W -a 4-6 -C BOX -J \"$TEXT\" --comment \"$TEXT\" -D \"$TEXT\" -o '%x/%a' job 2>&1")
                        .strip());

        assertThat(id).isGreaterThan(2);
        assertThat(read(TEXT + "/" + TEXT + "/5")).isEqualTo("0: " + TEXT + "\n0: 5\n");
        assertThat(bash("find . -name a -o -name b -o -name c")).isEmpty();
        assertThat(bash("sacct -nP -j " + id + " -o jobid,jobidraw,state,exitcode,comment"))
                .isEqualTo(
                        "%1$d_4|%2$d|COMPLETED|0:0|%4$s\n%1$d_5|%3$d|COMPLETED|0:0|%4$s\n%1$d_6|%1$d|COMPLETED|0:0|%4$s\n"
                                .formatted(id, id + 1, id + 2, TEXT));
        assertThat(shunter("logs " + (id + 2)).exits(0).out()).endsWith("0: 5\n");
        assertThat(shunter("jobs --json " + id + "_4")
                        .exits(0)
                        .json()
                        .get("number")
                        .asLong())
                .isEqualTo(id + 1);
        shunter("status --job " + id).exits(0).says("nobody was told");
        bash("scontrol requeue " + id + "_5; shunter wait " + id);
        assertThat(read(TEXT + "/" + TEXT + "/5").lines()).hasSize(4);
        // The router, and no list, decides whether the job that asks is running.
        inBash("held=$(sbatch --parsable -H --wrap true); SHUNTER_JOB=$held scontrol requeue $held")
                .exits(1)
                .says("the job is not running");
        bash("scancel -t PENDING");

        write("mac", "#!/bin/sh\r#SBATCH -t 5\rtrue\r");
        inBash("sbatch mac").exits(1).says("carriage returns");
        write("private", "secret");
        try (ShunterClient api = HttpShunterClient.connect(directory.resolve("data/shunter/api.sock"))) {
            api.submit(
                    Submission.of(JobSpec.builder("main")
                                    .id("90000")
                                    .numbering(new Numbering(0, 0))
                                    .scheduling(
                                            Scheduling.builder().owner("eve").build())
                                    .launch(Launch.builder()
                                            .arguments(List.of("true"))
                                            .directory("/missing")
                                            .output(directory.resolve("private").toString())
                                            .build())
                                    .build())
                            .andWait(),
                    SubmitListener.NONE);
        }
        assertThat(shunter("logs 90000").exits(0).out())
                .contains("no directory")
                .doesNotContain("secret");

        shunter("pool open other").exits(0);
        String held = bash("sbatch --parsable -p other -a 1-3000 --wrap true").strip();
        assertThat(bash("scontrol hold " + held + "_7; squeue -h -o '%P %r' | sort | uniq -c | tr -s ' '"))
                .isEqualTo(" 1 other JobHeldUser\n 2999 other ReqNodeNotAvail\n");
        inBash("sbatch -d afterok:" + held + " --wrap true").exits(1).says("is in pool other");
        shunter("cancel " + held).exits(0).says("3,000 jobs");
        inBash("sbatch -W --mem 10M -o /dev/null --wrap 'head -c 900M /dev/zero | tail'")
                .exits(1);
        assertThat(bash("sacct -nP -s OOM -o State")).isEqualTo("OUT_OF_MEMORY\n");
        assertThat(
                        bash(
                                "sbatch -Q -W --export=NONE -A lab -o clean --wrap 'srun printenv TEXT || echo none'; cat clean; sacctmgr -n -s list user $(id -un) format=account%20"))
                .startsWith("none\n")
                .contains(" lab ");
    }

    @Test
    @Tag("extended")
    void numbersAndJobsOutliveACrash() {
        up("--slots 2");
        write(
                "job",
                "#!/bin/sh\ntrap 'echo got $SLURM_JOB_ID >>signals' INT\necho run $SLURM_RESTART_COUNT >>runs\nuntil [ -e go ]; do sleep 0.1; done\n");
        String first = bash("sbatch --parsable job").strip();
        String once = bash("sbatch --parsable --no-requeue --wrap 'touch begun; sleep 300'")
                .strip();
        String after =
                bash("sbatch --parsable -d afterok:" + first + " --wrap true").strip();
        await().until(() -> read("runs").equals("run\n") && Files.exists(directory.resolve("begun")));

        ProcessHandle.of(Long.parseLong(
                        read("data/shunter/up").lines().findFirst().orElseThrow()))
                .orElseThrow()
                .destroyForcibly();
        shunter("up --slots 2").exits(0);

        await().until(() -> read("runs").equals("run\nrun 1\n"));
        bash("scancel -b -s INT " + first);
        await().until(() -> read("signals").equals("got " + first + "\n"));
        write("go", "");
        String last = bash("sbatch --parsable -W -d afterok:" + after + " --wrap true")
                .strip();
        assertThat(Long.parseLong(last)).isGreaterThan(Long.parseLong(after));
        assertThat(bash("sacct -nP -o JobID,State"))
                .isEqualTo(first + "|COMPLETED\n" + once + "|NODE_FAIL\n" + after + "|COMPLETED\n" + last
                        + "|COMPLETED\n");
    }
}

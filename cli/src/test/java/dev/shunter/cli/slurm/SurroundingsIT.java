package dev.shunter.cli.slurm;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** What a job gets and what it leaves, where the Slurm of .ci/check-slurm.sh has no GPUs or control groups to compare with. */
@EnabledOnOs(OS.LINUX)
@Tag("extended")
class SurroundingsIT extends SlurmTest {
    /** Takes so many megabytes, and keeps them for so many seconds. */
    private static final String FILL =
            "import sys, time\nb = b'x' * (int(sys.argv[1]) << 20)\ntime.sleep(float(sys.argv[2]))\n";

    @Test
    void aDaemonEndsWithItsOwnJobAndTheJobsOutputSaysWhyThatEnded() {
        up("--slots 2");
        write(
                "daemon",
                "#!/bin/sh\n(setsid env -i sh -c 'sleep 300 & echo $! >\"$0\"' \"$1\" &)\nuntil [ -s \"$1\" ]; do sleep 0.05; done\n");

        assertThat(bash("""
        alive() { [ -e "/proc/$(cat "$1")" ] && echo "$1 lives" || echo "$1 has ended"; }
        long=$(sbatch --parsable -o out --wrap 'sh daemon kept; printf unended; touch begun; sleep 300')
        until [ -e begun ]; do sleep 0.05; done
        shunter run sh daemon left 2>/dev/null
        alive left; alive kept
        scancel $long; shunter wait $long >/dev/null 2>&1 || true
        alive kept; cat out
        shunter run --time-limit 1s --output out --error errors sleep 300 2>/dev/null || cat out errors""")).isEqualTo("""
        left has ended
        kept lives
        kept has ended
        unended
        shunter: the job was cancelled
        shunter: the job was ended at its time limit
        """);
    }

    @Test
    void onlyTheLargestProcessIsKilledForMemoryAndFilesInSharedMemoryCount() {
        up("--slots 2");
        write("fill.py", FILL);
        write("job", "#!/bin/bash\n#SBATCH --mem=50M\ntrap 'echo $? >status' EXIT\npython3 fill.py 300 30\n");

        assertThat(bash("""
        job=$(sbatch --parsable -W -o out job) || true
        sacct -nXP -j $job -o state; cat status; tail -n 1 out | cut -d : -f 1,2
        shm='f=$(mktemp -p /dev/shm); trap "rm $f; echo cleaned >shm" EXIT; exec 3>$f'
        shunter run --memory 50M -c "$shm; exec 3>&-; cat /dev/zero | head -c 2G >\\$f; sleep 3" 2>errors || cat shm
        grep -c -m 1 'out of memory' errors
        shunter run --memory 50M -c "$shm; truncate -s 1G \\$f; head -c 5M /dev/zero >&3; sleep 1" && echo holes are free
        # As Snakemake's plug-in submits an array that has no memory of its own.
        sbatch -Q -W --array=1-2 --mem 1 --ntasks=1 --cpus-per-task=1 -o /dev/null --wrap 'srun -n1 --cpu-bind=q --cpus-per-task=1 python3 fill.py 150 1'
        """))
                .isEqualTo("OUT_OF_MEMORY\n137\nshunter: it ran out of memory\ncleaned\n1\nholes are free\n");
    }

    @Test
    void aJobHasItsSubmittersLimitsAndNothingOfTheShellThatRanUp() throws IOException {
        environment.putAll(Map.of(
                "OF_UP",
                "leaked",
                "XDG_DATA_HOME",
                directory.resolve("elsewhere").toString()));
        up("--slots 4");
        Files.createDirectories(directory.resolve("old/bin"));
        write("old/release", "JAVA_VERSION=\"11.0.9\"\n");
        assertThat(write("old/bin/java", "#!/bin/sh\nexit 1\n").toFile().setExecutable(true))
                .isTrue();

        assertThat(bash("""
        (ulimit -S -s 4000 -n 200; shunter run -c 'ulimit -s; ulimit -n')
        shunter run grep SigBlk /proc/self/status
        shunter run --output out grep SigBlk /proc/self/status 2>/dev/null; cat out
        shunter run --no-env -c 'echo "[$OF_UP$SHUNTER_LOGIN$SHUNTER_LIMITS] ${HOME:+home}"'
        sbatch -Q -W -o out --export=NONE --wrap 'echo "[$OF_UP]"'; cat out
        (export JAVA_HOME=$PWD/old PATH=$PWD/old/bin:$PATH _JAVA_OPTIONS=-Xbad; unset ${!XDG_@}
        sbatch -Q -W -n4 -o out --wrap 'echo $OMP_NUM_THREADS; ulimit -v 2000000; srun -n1 -c3 printenv OMP_NUM_THREADS _JAVA_OPTIONS' 2>&1; cat out)
        """))
                .isEqualTo("4000\n200\n" + "SigBlk:\t0000000000000000\n".repeat(2) + "[] home\n[]\n1\n1\n-Xbad\n");
    }

    @Test
    void stepsShareOutTheirJobsGpusAndMemory() {
        environment.put("ROCR_VISIBLE_DEVICES", "4,5,6,7");
        up("--slots 4 --gpus 4 --memory 2G");
        write(
                "show",
                "echo \"$ROCR_VISIBLE_DEVICES $HIP_VISIBLE_DEVICES\"; touch \"$1$SLURM_PROCID\"; until [ -e \"$2\" ]; do sleep 0.05; done\n");
        write("job", """
        srun --exact -n1 --gres=gpu:2 sh show a b0 >one &
        srun --exact -n1 --gpus=2 sh show b a0 >other
        wait; sort one other
        srun -n2 --gpus-per-task=1 sh show c c0 | sort
        srun -n1 --gres=none sh show d d0
        srun -n1 --gpus=5 true 2>/dev/null || echo refused
        for step in 1 2 3; do srun --exact -n1 --gres=none --mem=600M sh -c 'mkdir alone && sleep 0.5 && rmdir alone' & done; wait
        srun -n1 --exact --gpus=1 sh -c 'sleep 300 & echo $! >left'
        srun -n1 --exact --gpus=1 sh -c 'while grep -qs "^State:.[^Z]" /proc/$(cat left)/status; do sleep 0.05; done; echo ended'
        srun -n1 sh show e f0 >/dev/null & until [ -e e0 ]; do sleep 0.05; done
        SLURM_OVERLAP=1 srun -n1 touch f0; wait
        srun -n4 printenv OMP_NUM_THREADS | uniq
        """);

        assertThat(bash("sbatch -Q -W --exclusive --mem=1G -o out --wrap 'sh job'; cat out"))
                .isEqualTo("4,5 0,1\n6,7 0,1\n4 0\n5 0\n \nrefused\nended\n1\n");
    }

    @Test
    void tasksWaitForTheirCounterpartsThroughARestartWhichEndsAJobThatIsNotToBeRequeued() {
        up("--slots 2");

        assertThat(bash("""
        once=$(sbatch --parsable --no-requeue -o out --wrap 'echo ran; sleep 300')
        first=$(sbatch --parsable -H -a 1-3 -o /dev/null --wrap '[ $SLURM_ARRAY_TASK_ID != 2 ]')
        second=$(sbatch --parsable -a 1-3 -d aftercorr:$first -o /dev/null --wrap true)
        sbatch -a 3-4 -d aftercorr:$first --wrap true 2>/dev/null || echo refused
        until [ -s out ]; do sleep 0.05; done
        shunter down --now 2>/dev/null; shunter up --slots 2 >/dev/null 2>&1
        scontrol release $first
        shunter wait $second $once >/dev/null 2>&1 || true
        sacct -nXP -j $once,$second -o state; cat out""")).isEqualTo("""
        refused
        NODE_FAIL
        COMPLETED
        CANCELLED
        COMPLETED
        ran
        shunter: the job was ended, since its worker is stopping
        """);
    }
}

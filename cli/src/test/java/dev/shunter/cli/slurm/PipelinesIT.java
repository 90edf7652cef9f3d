package dev.shunter.cli.slurm;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** {@code run}, {@code srun} and {@code logs} with much input and output, under {@code up}. */
@EnabledOnOs(OS.LINUX)
class PipelinesIT extends SlurmTest {
    @Test
    void aJobStandsInAPipelineLikeAnyCommand() {
        up("--slots 2");

        assertThat(bash("""
        head -c 20M /dev/urandom >bytes
        shunter run cat /dev/stdin <bytes | cmp - bytes
        shunter run -c 'cat; cat bytes >&2' <bytes 2>errors | cmp - bytes; cmp errors bytes
        (until [ -e begun ]; do sleep 0.05; done; seq 1000) | srun sh -c 'touch begun; wc -l'
        seq 2 | srun -n2 wc -l
        seq 3 | { shunter run --no-input wc -l; wc -l; }
        shunter run wc -c <&-
        shunter run yes </dev/null | head -n 1 || echo "${PIPESTATUS[0]}"
        shunter run wc -l </ 2>/dev/null || echo unreadable
        shunter run -c 'echo lost >&2' 2>/dev/full || echo unwritable
        shunter run --id small seq 25000 | { until shunter wait small >/dev/null 2>&1; do sleep 0.05; done; wc -l; }
        shunter run -c 'exec > >(tee copy); seq 500000' | while read -r line; do [ "$line" != 500000 ] || echo "$line"; done
        salloc -Q -n2 sh -c 'srun echo step' </dev/null
        """))
                .isEqualTo("1000\n2\n2\n0\n3\n0\ny\n141\nunreadable\nunwritable\n25000\n500000\nstep\nstep\n");
    }

    @Test
    void inputIsGivenOnlyOnce() {
        up("--slots 2");

        inBash("echo a | shunter run --id twice --retries 1 -c 'cat; exit 3'")
                .exits(1)
                .says("has had input that cannot be given again");
        assertThat(bash("""
        echo a | shunter run --id once cat
        shunter rerun once 2>&1 | grep -c 'had input' || true
        (until [ -e begun ]; do sleep 0.05; done; echo b) | shunter run --id late -c 'touch begun; cat'
        shunter rerun --wait late >/dev/null 2>&1 || shunter logs late | grep -c -m 1 'Bad file descriptor'
        echo c | shunter run --id late -c 'touch begun; cat' >/dev/null 2>&1 || echo not given
        shunter run --retries 1 -c 'echo $SHUNTER_ATTEMPT; [ $SHUNTER_ATTEMPT = 2 ]' </dev/null 2>/dev/null
        """)).isEqualTo("a\n1\nb\n1\nnot given\n1\n2\n");
    }

    @Test
    void logsFetchesWhatTheBrokerLacksAndMarksWhatIsGone() {
        up("--slots 2");

        assertThat(bash("""
        shunter submit --id many --array 1-6 --wait seq 1000000 >/dev/null 2>&1
        shunter logs many | grep -c '^[0-9]*$'
        shunter logs many.3 | cmp - <(seq 1000000)
        rm state-home/shunter/logs/main/many.3.1.log
        shunter logs many.3 >part 2>/dev/null || echo "status $?"
        grep -v '^[0-9]*$' part | sed 's/[0-9,]* bytes/N bytes/'; tail -n 1 part
        """))
                .isEqualTo(
                        "6000000\nstatus 1\n[shunter: the output of many.3 lacks N bytes, since its log is gone]\n1000000\n");
    }
}

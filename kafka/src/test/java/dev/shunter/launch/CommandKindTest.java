package dev.shunter.launch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.scheduler.Traits;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandKindTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '>',
            value = {
                "python train.py --size 224 > python train.py",
                "/opt/venv/bin/python3.11 -u ../src/train.py data.csv > python3.11 train.py",
                "python -m pytest tests/a.py > python pytest",
                "python -c print(1) > python",
                "env A=1 nice -n 5 timeout 2h ./fit.sh 17 > fit.sh",
                "uv run python eval.py ckpt-12 > uv run python eval.py",
                "make -j 4 all > make all",
                "python -W ignore train.py > python train.py",
                "conda run -n myenv python train.py > conda run python train.py",
                "mpirun -np 4 --hostfile hosts ./sim > mpirun sim",
                "make -C src all > make all",
                "timeout -s KILL 5 true > true",
                "gzip input-17.txt > gzip",
                "17 > "
            })
    void itKeepsWhatRunsAndDropsOnWhat(String command, String kind) {
        assertThat(CommandKind.of(List.of(command.split(" ")), false)).isEqualTo(kind);
    }

    @Test
    void aLineGoesByItsFirstCommandThatIsNoPreparation() {
        assertThat(CommandKind.of(List.of("cd x && . venv/bin/activate; python 'fit.py' 3 | tee log"), true))
                .isEqualTo("python fit.py");
        assertThat(CommandKind.of(List.of("echo start; for f in *; do gzip $f; done"), true))
                .isEqualTo("gzip");
    }

    @Test
    void everyKindIsOneThatAPoolTakes() {
        Random random = new Random(1);
        List<String> pieces =
                List.of("python", "run", " ", "/", "\n", "\t", "'", "\u0085", "𝄞".repeat(70), ";", "-c", "x");
        for (int round = 0; round < 5000; round++) {
            List<String> words = Stream.generate(() -> random.ints(random.nextInt(4), 0, pieces.size())
                            .mapToObj(pieces::get)
                            .collect(Collectors.joining()))
                    .limit(random.nextInt(6))
                    .toList();
            String kind = CommandKind.of(words, random.nextBoolean());
            assertThat(Traits.of(kind, 1, null, 1).kind()).isEqualTo(kind);
        }
    }
}

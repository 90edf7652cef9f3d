package dev.shunter.cli.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.SubmitJob;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Jobs that are handed ahead to real workers. */
@Tag("extended")
class ShortJobsIT extends LiveTest {
    private static SubmitJob brief(String id, String... arguments) {
        return SubmitJob.newBuilder(job(id, arguments))
                .setTime(Map.of("cpu", 5000L))
                .build();
    }

    private void awaitReturned(int count) {
        log.awaitCount(count, Assignment.class, assigned -> assigned.getReason().equals("returned"));
    }

    @Test
    void aJobThatTurnsOutLongGivesTheOthersBackAndACancelReachesOneThatHasNotBegun() {
        serve("");
        send(brief("long", "hold", "go"), brief("b"), brief("c"));
        worker("--class cpu --name a");
        awaitReturned(2);
        Child other = worker("--class cpu --name z");
        assertThat(List.of(completionOf("b"), completionOf("c")))
                .extracting(Completion::getMachine, Completion::getAttempt)
                .containsOnly(tuple("z-1", 1));

        other.signal("TERM").exits(0);
        send(brief("longer", "hold", "go"), brief("d"), brief("e"));
        log.awaitOne(Assignment.class, assigned -> assigned.getJob().equals("e"));
        worker("--class cpu --name y");
        send(new CancelJob("p", "d"));
        assertThat(completionOf("d"))
                .extracting(Completion::getOutcome, Completion::getStart)
                .containsExactly(Outcome.CANCELLED, null);
        assertThat(log.of(Assignment.class))
                .extracting(Assignment::getJob, Assignment::getReason)
                .contains(tuple("d", "returned"));
        write("go", "");
        completionOf("e");
        assertThat(runs())
                .map(run -> run.replaceFirst(" \\S+$", ""))
                .containsExactlyInAnyOrder("long 1", "b 1", "c 1", "longer 1", "e 1");
        log.assertNoGapOrRepeat();
    }

    @Test
    void throughAHoldAStopAndAKillEveryRunHasItsStartAndItsOutput() {
        serve("");
        client("pool open p --lease 3s").exits(0);
        write("text", "line\n".repeat(2000));
        write("job.sh", "#!/bin/sh\necho $SHUNTER_JOB $SHUNTER_ATTEMPT $SHUNTER_MACHINE >> runs.txt; cat text");
        client("submit --pool p --id s --array 1-1500 --time 0.005").exits(0);
        Child first = worker("--class cpu --slots 2");
        await().until(() -> runs().size() > 50);
        client("hold --pool p s").exits(0);
        int started = await().pollInSameThread()
                .until(
                        () -> log.of(Start.class).size(),
                        count -> log.of(Completion.class).size() == count
                                && count + log.of(Hold.class).size() == 2 * 1500);
        first.signal("TERM").exits(0);
        assertThat(runs()).hasSize(started);

        client("submit --pool p --id t --array 1-600 --time 0.005").exits(0);
        Child second = worker("--class cpu --slots 2");
        await().until(() -> runs().size() > started + 50);
        second.signal("KILL");
        worker("--class cpu --slots 2");
        client("wait --pool p t").exits(0);
        log.awaitCount(started + 600, Completion.class, any -> true);

        assertThat(runs())
                .map(run -> run.replaceFirst(" \\S+$", ""))
                .doesNotHaveDuplicates()
                .isSubsetOf(log.of(Start.class).stream()
                        .map(start -> start.getJob() + " " + start.getAttempt())
                        .toList());
        assertThat(log.of(Completion.class))
                .hasSize(started + 600)
                .extracting(Completion::getJob)
                .doesNotHaveDuplicates();
        assertThat(client("logs --pool p s.30").exits(0).out()).isEqualTo(read("text"));
        log.assertNoGapOrRepeat();
    }

    @Test
    void aJobGetsTheSameWithAndWithoutAShellToStartIt() {
        serve("");
        client("worker --pool p --class cpu --slots 1").says("Joined");
        environment.put("V", "a b 'c' größe");
        String look =
                "env | grep -vE '^SHUNTER_(JOB|RUN|DONE|STEPS)=' | sort; umask; ls /proc/$$/fd; cat; [ $(cut -d' ' -f6 /proc/$$/stat) = $$ ] && kill -TERM $$";

        assertThat(client("run --pool p", "sh", "-c", look).exits(143).out())
                .contains("V=a b 'c' größe")
                .isEqualTo(client("run --pool p --error errors", "sh", "-c", look)
                        .exits(143)
                        .out());
    }
}

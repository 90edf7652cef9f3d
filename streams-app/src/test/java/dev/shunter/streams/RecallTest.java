package dev.shunter.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.GiveBack;
import dev.shunter.schemas.NextJob;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Recall;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Stop;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.WorkerJoin;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecallTest {
    private static SubmitJob brief(String id) {
        return SubmitJob.newBuilder()
                .setPool("p")
                .setJob(id)
                .setTime(Map.of("c", 5000L))
                .build();
    }

    private static RouterDriver withTwoHanded(Path state) {
        RouterDriver router = new RouterDriver(state, 1);
        router.send(
                new WorkerJoin("p", "w", "c", List.of("m"), false, List.of("ahead"), null, 0, Map.of(), null),
                brief("a"),
                brief("b"),
                brief("c"));
        return router;
    }

    @Test
    void aChangeAndWhatFollowsItWaitThroughACrashForTheJobsToComeBack(@TempDir Path state) {
        try (RouterDriver router = withTwoHanded(state)) {
            router.send(new CancelJob("p", "c"), brief("later"));
            router.crash();
            router.pass(Duration.ofMillis(200));
            assertThat(router.events(Recall.class))
                    .containsExactly(new Recall("p", "m", "w"), new Recall("p", "m", "w"));
            assertThat(router.events(Assignment.class))
                    .extracting(Assignment::getJob)
                    .containsExactly("a", "b", "c");

            router.send(new Finished("p", "w", "a", 1, Outcome.SUCCEEDED, 0, ""), new GiveBack("p", "w", List.of("c")));
            assertThat(router.events(Start.class)).extracting(Start::getJob).containsExactly("a", "b");
            assertThat(router.events(Completion.class))
                    .extracting(Completion::getJob, Completion::getOutcome)
                    .containsExactly(tuple("a", Outcome.SUCCEEDED), tuple("c", Outcome.CANCELLED));
            assertThat(router.events(NextJob.class))
                    .extracting(next -> next.getStart().getJob())
                    .containsExactly("b", "c", "later");
        }
    }

    @Test
    void aJobThatHasBegunMeanwhileIsStopped(@TempDir Path state) {
        try (RouterDriver router = withTwoHanded(state)) {
            router.send(
                    new CancelJob("p", "b"),
                    new Finished("p", "w", "a", 1, Outcome.SUCCEEDED, 0, ""),
                    new GiveBack("p", "w", List.of("c")));

            assertThat(router.events(Stop.class)).extracting(Stop::getJob).containsExactly("b");
        }
    }
}

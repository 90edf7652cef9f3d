package dev.shunter.streams.workarounds;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EndOfPollIT extends StreamsTest {
    /** It fails if records stop being processed on the thread that polled them, or before its next poll. */
    @Test
    void itFollowsALoneRecordAndNotABatch() {
        createTopics(1);
        List<String> lastOfPolls = new CopyOnWriteArrayList<>();
        IntStream.rangeClosed(1, 20).forEach(i -> send(0, "batch" + i));
        start(
                "a",
                topology((context, value) -> {
                    EndOfPoll end = EndOfPoll.ofThisThread();
                    end.countRecord();
                    if (end.isReached() && end.followsFewRecords()) {
                        lastOfPolls.add(value);
                    }
                }),
                new RouterClients(),
                Map.of());
        committedUpTo("batch20");
        for (String value : List.of("one", "other")) {
            send(0, value);
            committedUpTo(value);
        }
        assertThat(lastOfPolls).containsExactly("one", "other");
    }
}

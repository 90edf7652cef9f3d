package dev.shunter.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.kafka.ClusterException;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.stream.IntStream;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.streams.errors.StreamsException;
import org.junit.jupiter.api.Test;

class RestartsTest {
    private final Restarts restarts = new Restarts(Clock.fixed(Instant.EPOCH, ZoneOffset.UTC));

    @Test
    void anOutageIsWaitedOutAndAFaultThatRepeatsIsNot() {
        assertThat(allowed(new TimeoutException())).isEqualTo(20);
        assertThat(allowed(new ClusterException("newer format"))).isZero();
        assertThat(allowed(new IllegalStateException())).isEqualTo(5);
    }

    private long allowed(Throwable cause) {
        return IntStream.range(0, 20)
                .filter(i -> restarts.allowsAnotherAfter(new StreamsException(cause)))
                .count();
    }
}

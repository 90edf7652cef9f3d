package dev.shunter.client;

import dev.shunter.api.ShunterException.Code;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Cursor;
import dev.shunter.kafka.Publisher;
import dev.shunter.kafka.Received;
import dev.shunter.kafka.TopicReader;
import dev.shunter.schemas.Environment;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Sends requests to the router and reads its answers, which are events: what was asked for, or a rejection. */
public final class Conversation implements AutoCloseable {
    /** Takes the answers, on the thread that listens. */
    public interface Listener {
        /** Takes an event that answers none of this conversation's requests. Returns whether it shows the router at work on them. */
        boolean on(Received event);

        /** A request for several machines has an answer for each. */
        default void answered(SpecificRecordBase request, Received event) {
            on(event);
        }

        void rejected(SpecificRecordBase request, Rejection rejection, @Nullable SpecificRecordBase details);
    }

    /** The router took none of the requests for a while. They stay in the topic, and it will when it is back. */
    public static final class Unanswered extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** The clients through which requests go out and events come back. */
    public interface Line {
        Publisher publisher();

        void poll(Duration timeout, TopicReader.Handler handler);

        /** See {@link Cursor#readInBatches}. */
        void readInBatches();

        /** A request that the broker has not confirmed must not be sent long after this. */
        void close(BooleanSupplier allConfirmed);
    }

    private record OwnLine(TopicReader reader, Publisher publisher) implements Line {
        @Override
        public void poll(Duration timeout, TopicReader.Handler handler) {
            reader.poll(timeout, handler);
        }

        @Override
        public void readInBatches() {
            reader.readInBatches();
        }

        @Override
        public void close(BooleanSupplier allConfirmed) {
            publisher.close(Duration.ZERO);
            reader.close();
        }
    }

    private record Place(String topic, int partition, long offset) {}

    private final Cluster cluster;
    private final Line line;
    private final Consumer<Received> onAnswer;
    private final Map<Place, SpecificRecordBase> written = new ConcurrentHashMap<>();

    /** The answers that name their input, which may be someone else's. */
    private final List<Map.Entry<Place, Received>> unmatched = new ArrayList<>();

    private int sent;
    private boolean heard;

    /**
     * Throws {@link ClusterException}, with nothing sent, if there is no broker or no router.
     *
     * @param pool the one pool that the requests are for, or null
     */
    public Conversation(Cluster cluster, @Nullable String pool) {
        this(cluster, connect(cluster, pool), answer -> {});
    }

    public Conversation(Cluster cluster, Line line, Consumer<Received> onAnswer) {
        this.cluster = cluster;
        this.line = line;
        this.onAnswer = onAnswer;
    }

    /** A line with clients of its own. It throws as the constructor does. */
    public static Line connect(Cluster cluster, @Nullable String pool) {
        cluster.probe().warmUp();
        TopicReader reader = TopicReader.ofAnswers(cluster, pool);
        Publisher made = null;
        try {
            made = new Publisher(cluster);
            cluster.probe().requireRouter();
            return new OwnLine(reader, made);
        } catch (RuntimeException e) {
            if (made != null) {
                made.close(Duration.ZERO);
            }
            reader.close();
            throw e;
        }
    }

    public void send(SpecificRecordBase request) {
        sent++;
        line.publisher()
                .send(
                        Topic.of(request),
                        request,
                        (RecordMetadata at) ->
                                written.put(new Place(at.topic(), at.partition(), at.offset()), request));
    }

    /** Before the jobs that need it. Returns its offset. */
    public long keep(Environment environment) {
        return line.publisher().put(environment);
    }

    /** The requests that the broker has confirmed. */
    public Collection<SpecificRecordBase> written() {
        return List.copyOf(written.values());
    }

    /** For a long conversation, once all that has been sent has been answered. */
    public void forgetAnswered() {
        // A confirmation may come at any moment.
        for (Iterator<Place> places = written.keySet().iterator(); places.hasNext(); sent--) {
            places.next();
            places.remove();
        }
    }

    /**
     * Listens until done. Throws {@link Unanswered} when {@link Cluster#PATIENCE} passes with no answer, or {@link Cluster#LONG_PATIENCE}
     * while a router shows that it is alive.
     */
    public void awaitAnswers(Listener listener, BooleanSupplier done) {
        long answeredAt = System.nanoTime();
        while (!done.getAsBoolean()) {
            if (listen(listener)) {
                answeredAt = System.nanoTime();
            } else if (System.nanoTime() - answeredAt > Cluster.PATIENCE.toNanos()) {
                if (written.size() < sent) {
                    throw new ClusterException(
                            Code.UNANSWERED,
                            "the broker at " + cluster.bootstrapServers() + " has not confirmed "
                                    + (sent - written.size()) + " of " + sent
                                    + " records, which may or may not be in the topic");
                } else if (System.nanoTime() - answeredAt > Cluster.LONG_PATIENCE.toNanos() || !isRouterAlive()) {
                    throw new Unanswered();
                }
            }
        }
    }

    private boolean isRouterAlive() {
        try {
            return cluster.probe().hasRouter().orElse(false);
        } catch (ClusterException e) {
            return false;
        }
    }

    /** For a long wait. See {@link Cursor#readInBatches}. */
    public void listenInBatches() {
        line.readInBatches();
    }

    /** Listens for a moment. Returns whether an answer came. */
    public boolean listen(Listener listener) {
        line.publisher().check();
        AtomicBoolean answered = new AtomicBoolean();
        line.poll(Duration.ofMillis(100), (partition, event) -> {
            if (!heard) {
                // Later ones may have waited to be read.
                heard = true;
                cluster.clock().observe(event.timestamp());
            }
            if (event.record() instanceof Rejection notice && notice.getReason().equals("inputs_lost")) {
                // It answers no request, though one may since have got the offset that it names.
                return;
            } else if (event.record() instanceof Rejection rejection) {
                unmatched.add(Map.entry(
                        new Place(rejection.getTopic(), rejection.getPartition(), rejection.getOffset()), event));
            } else if (event.answers() != null) {
                unmatched.add(Map.entry(new Place(cluster.name(Topic.ARRIVALS), partition, event.answers()), event));
            } else if (event.topic() != Topic.STATUS && listener.on(event)) {
                onAnswer.accept(event);
                answered.set(true);
            }
        });
        // An answer can be read before the broker's word on where its input was written.
        boolean allWritten = written.size() == sent;
        for (Iterator<Map.Entry<Place, Received>> answers = unmatched.iterator(); answers.hasNext(); ) {
            Map.Entry<Place, Received> answer = answers.next();
            Received event = answer.getValue();
            SpecificRecordBase request = written.get(answer.getKey());
            if (request != null) {
                if (event.record() instanceof Rejection rejection) {
                    listener.rejected(request, rejection, event.details());
                } else {
                    listener.answered(request, event);
                    onAnswer.accept(event);
                }
                answered.set(true);
            } else if (allWritten && isNews(event) && listener.on(event)) {
                answered.set(true);
            }
            if (request != null || allWritten) {
                answers.remove();
            }
        }
        return answered.get();
    }

    /** Whether the answer to someone else's request can matter here. Their job's arrival could be taken for that of one with the same id. */
    private static boolean isNews(Received answer) {
        return answer.topic() != Topic.STATUS && answer.topic() != Topic.REJECTIONS && !JobHistory.isArrival(answer);
    }

    @Override
    public void close() {
        int all = sent;
        line.close(() -> written.size() == all);
    }
}

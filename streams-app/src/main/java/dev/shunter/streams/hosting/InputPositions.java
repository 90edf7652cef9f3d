package dev.shunter.streams.hosting;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.schemas.Topic;
import dev.shunter.streams.store.Bookmarks;
import dev.shunter.streams.store.FinishedJobs;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How far a partition's inputs have been read, saved with the pools that they changed. The group's offsets say the same, but a
 * broker forgets those after a week without a router, and Kafka Streams then reads every input again.
 */
final class InputPositions implements Unsaved.Part {
    private static final Logger LOG = LoggerFactory.getLogger(InputPositions.class);

    private static final class Position {
        @Nullable
        Uuid topicId;

        long next;
        long lastSeen = -1;
        boolean changed;
        boolean remade;
    }

    private final int partition;
    private final InputTopics topics;
    private final Bookmarks bookmarks;
    private final PartitionContext shared;
    private final Map<Topic, Position> positions = new EnumMap<>(Topic.class);

    /** Nothing may be written while a task starts. */
    private final List<Runnable> reports = new ArrayList<>();

    InputPositions(int partition, InputTopics topics, Bookmarks bookmarks, PartitionContext shared) {
        this.partition = partition;
        this.topics = topics;
        this.bookmarks = bookmarks;
        this.shared = shared;
        Topic.INPUTS.forEach(topic -> positions.put(topic, new Position()));
    }

    /** A router of an earlier release keeps no bookmarks, so the group's offsets count where they are further on. */
    void restore(boolean hasPools) {
        Map<Topic, InputTopics.State> states = new EnumMap<>(Topic.class);
        Topic.INPUTS.forEach(topic -> states.put(topic, topics.describe(topic, partition)));
        boolean unknown = hasPools
                && Topic.INPUTS.stream()
                        .allMatch(topic -> bookmarks.get(topic) == null
                                && requireNonNull(states.get(topic)).committed() == null);
        states.forEach((topic, state) -> {
            Position position = of(topic);
            Bookmarks.Bookmark saved = bookmarks.get(topic);
            if (saved != null) {
                position.topicId = saved.topicId();
                position.next = saved.next();
                shared.finished().continueFrom(saved.time(), saved.lead(), shared.now());
            } else if (state.committed() == null) {
                position.next = unknown ? guess(topic, state) : state.earliest();
            }
            check(topic, state, requireNonNullElse(state.committed(), 0L));
            if (position.remade) {
                // A router that ran meanwhile may have committed its place in the old topic. Until an input has
                // replaced
                // that offset, the old bookmark stays, so that every start comes here.
                topics.rewind(topic, partition);
            } else {
                position.changed = saved == null
                        || saved.next() != position.next
                        || saved.lead() != shared.finished().lead();
            }
        });
    }

    /** For a store of an earlier release, whose offsets have gone. To run every job again would be far worse than a wrong guess. */
    private long guess(Topic topic, InputTopics.State state) {
        long next = Math.max(state.earliest(), topics.firstAfterLastOutput(topic, partition));
        if (next > state.earliest()) {
            LOG.warn(
                    "The broker has forgotten how far partition {} of the {} was read. The {} record(s) from before the router's last work are taken as read",
                    partition,
                    topic.label(),
                    next - state.earliest());
        }
        return next;
    }

    /** Returns false for an input that has been read before. */
    boolean advanceTo(Topic topic, long offset) {
        Position position = of(topic);
        boolean wentBack = offset < position.next && (position.lastSeen < 0 || offset <= position.lastSeen);
        // A transaction's marker takes one offset.
        if (wentBack || offset > position.next + 1) {
            check(topic, topics.describe(topic, partition), 0);
        }
        if (position.remade && offset > position.next) {
            report(
                    topic,
                    position.next,
                    "a running router read on from its old place in the new topic, and so passed over the first "
                            + (offset - position.next) + " input(s)");
        }
        position.remade = false;
        position.lastSeen = offset;
        if (offset < position.next) {
            return false;
        }
        position.next = offset + 1;
        position.changed = true;
        return true;
    }

    private void check(Topic topic, InputTopics.State state, long committed) {
        Position position = of(topic);
        if (position.topicId != null && !position.topicId.equals(state.topicId())) {
            report(
                    topic,
                    position.next,
                    "the topic has been deleted and made again, so any inputs that still waited in it are lost");
            position.next = 0;
            position.remade = true;
        } else {
            position.next = Math.max(position.next, committed);
        }
        position.topicId = state.topicId();
        if (state.earliest() > position.next) {
            report(
                    topic,
                    position.next,
                    "up to " + (state.earliest() - position.next)
                            + " input(s) were deleted, as by the topic's retention, before any router had read them");
            position.next = state.earliest();
        }
    }

    private void report(Topic topic, long offset, String why) {
        LOG.warn("Partition {} of the {}: {}", partition, topic.label(), why);
        reports.add(() -> shared.outbox().reportLost(topic, partition, offset, why));
    }

    void sendReports() {
        reports.forEach(Runnable::run);
        reports.clear();
    }

    /** Whether there is something to save or to report. */
    boolean hasChanged() {
        return !reports.isEmpty() || positions.values().stream().anyMatch(position -> position.changed);
    }

    @Override
    public void save() {
        FinishedJobs finished = shared.finished();
        positions.forEach((topic, position) -> {
            if (position.changed) {
                bookmarks.put(
                        topic,
                        new Bookmarks.Bookmark(
                                requireNonNull(position.topicId),
                                position.next,
                                finished.time(shared.now()),
                                finished.lead()));
            }
            position.changed = false;
        });
    }

    private Position of(Topic topic) {
        return requireNonNull(positions.get(topic));
    }
}

package dev.shunter.streams.hosting;

import static java.util.Objects.requireNonNull;

import dev.shunter.schemas.Topic;
import dev.shunter.streams.store.Bookmarks;
import dev.shunter.streams.store.FinishedJobs;
import dev.shunter.streams.workarounds.LeaderEpochs;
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
 *
 * <p>A broker that does not wait for its disk can lose the end of any topic. New inputs then get offsets that have been read before,
 * and are told from the old ones by their leader epoch.
 */
final class InputPositions implements Unsaved.Part {
    private static final Logger LOG = LoggerFactory.getLogger(InputPositions.class);

    private static final class Position {
        @Nullable
        Uuid topicId;

        long next;
        int epoch = LeaderEpochs.UNKNOWN;
        long lastSeen = -1;

        /** Inputs before this offset were read once, but the store has lost what came of them. */
        long forgottenUpTo;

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

    void restore(boolean hasPools) {
        Map<Topic, InputTopics.State> states = new EnumMap<>(Topic.class);
        Topic.INPUTS.forEach(topic -> states.put(topic, topics.describe(topic, partition)));
        boolean unknown = hasPools
                && Topic.INPUTS.stream()
                        .allMatch(topic -> bookmarks.get(topic) == null
                                && requireNonNull(states.get(topic)).committed() == null);
        states.forEach((topic, state) -> restore(topic, state, unknown));
    }

    private void restore(Topic topic, InputTopics.State state, boolean unknown) {
        Position position = of(topic);
        Bookmarks.Bookmark saved = bookmarks.get(topic);
        InputTopics.Place committed = state.committed();
        if (saved != null) {
            position.topicId = saved.topicId();
            position.next = saved.next();
            position.epoch = saved.epoch();
            shared.finished().continueFrom(saved.time(), saved.lead(), shared.now());
        } else if (committed == null) {
            position.next = unknown ? guess(topic, state) : state.earliest();
        }
        if (committed != null && committed.next() >= position.next) {
            // Heartbeats move no bookmark, and nor did the routers of releases 1 and 2, whose bookmarks have no epoch.
            if (topic == Topic.REPORTS || position.epoch == LeaderEpochs.UNKNOWN) {
                position.next = committed.next();
                position.epoch = committed.epoch();
            } else if (committed.next() > position.next) {
                position.forgottenUpTo = committed.next();
            }
        }
        check(topic, state);
        // A router that ran meanwhile may have committed its place in an old topic of this name. Until an input has
        // replaced that offset, the old bookmark stays, so that every start finds the change.
        position.changed = !position.remade
                && (saved == null
                        || saved.next() != position.next
                        || saved.lead() != shared.finished().lead());
        // A needless seek would have its epoch checked behind a fetch, which may wait for seconds.
        if (committed == null || committed.next() != position.next || position.remade) {
            topics.seek(topic, partition, new InputTopics.Place(position.next, position.epoch));
        }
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
    boolean advanceTo(Topic topic, long offset, int epoch) {
        Position position = of(topic);
        if (offset < position.next
                && position.epoch != LeaderEpochs.UNKNOWN
                && epoch > position.epoch
                && isSameTopic(topic)) {
            cutBack(topic, offset);
        }
        boolean wentBack = offset < position.next && (position.lastSeen < 0 || offset <= position.lastSeen);
        // A transaction's marker takes one offset.
        if (wentBack || offset > position.next + 1) {
            check(topic, topics.describe(topic, partition));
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
        if (offset < position.forgottenUpTo) {
            report(
                    topic,
                    offset,
                    "the changelog of the router's store has lost its end, so the inputs from here on are read again, and their jobs may run again");
            position.forgottenUpTo = 0;
        }
        position.next = offset + 1;
        position.epoch = epoch;
        position.changed = true;
        return true;
    }

    private boolean isSameTopic(Topic topic) {
        return topics.describe(topic, partition).topicId().equals(of(topic).topicId);
    }

    private void cutBack(Topic topic, long end) {
        report(
                topic,
                end,
                "the broker has lost the end of this topic, from this offset on. What a router had read of it still holds, and any other inputs in it are gone");
        of(topic).next = end;
        of(topic).forgottenUpTo = 0;
        of(topic).changed = true;
    }

    private void check(Topic topic, InputTopics.State state) {
        Position position = of(topic);
        if (position.topicId != null && !position.topicId.equals(state.topicId())) {
            report(
                    topic,
                    position.next,
                    "the topic has been deleted and made again, so any inputs that still waited in it are lost");
            position.next = 0;
            position.epoch = LeaderEpochs.UNKNOWN;
            position.forgottenUpTo = 0;
            position.remade = true;
        } else if (state.end() < position.next) {
            cutBack(topic, state.end());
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
                                position.epoch,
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

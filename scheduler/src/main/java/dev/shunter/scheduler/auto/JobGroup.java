package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.learning.Forecast;
import dev.shunter.scheduler.queues.IndexedHeap;
import dev.shunter.scheduler.queues.LengthHistogram;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The jobs in one class's queue whose times are their sizes times one unit for each class: those of a kind, or those with
 * one time for any class. Their order among themselves is the same on every class, and whatever the units become. So a
 * class's heap holds only the best of them, and a new estimate costs the same for one job as for a million.
 */
final class JobGroup {
    /**
     * What a group's jobs have in common.
     *
     * @param owner only under fair shares
     * @param units their {@link Forecast}, or else their given times unless those are the same on all classes
     * @param classes those that can run them, or none for any
     * @param bucket see {@link JobHeap}
     */
    record Key(
            ClassQueue home,
            @Nullable OwnerQueue owner,
            @Nullable Object units,
            List<String> classes,
            long bucket) {
        static Key of(QueuedJob job, @Nullable OwnerQueue owner) {
            Ticket ticket = job.ticket;
            ClassQueue home = job.home;
            RunTimes times = ticket.times();
            if (times.isKnown()) {
                return new Key(home, owner, times.classes().isEmpty() ? null : times, List.of(), job.bucket);
            }
            return new Key(
                    home,
                    owner,
                    ticket.forecast(),
                    times.classes().stream().filter(times::allows).toList(),
                    job.bucket);
        }
    }

    /** The group's place in one class's heap. */
    final class Head implements Candidate {
        private final ClassQueue viewer;
        private final JobHeap heap;
        private final int[] places = new int[1];
        private double unit;

        private Head(ClassQueue viewer) {
            this.viewer = viewer;
            this.heap = viewer == key.home ? viewer.heapOf(key.owner) : viewer.foreign;
            this.unit = unitOf(jobs.at(0).ticket, viewer.name);
        }

        IndexedHeap<QueuedJob> jobs() {
            return jobs;
        }

        double unit() {
            return unit;
        }

        @Override
        public int[] places() {
            return places;
        }

        @Override
        public long order() {
            return first;
        }
    }

    final Key key;

    private final IndexedHeap<QueuedJob> jobs = new IndexedHeap<>();
    private final List<Head> heads = new ArrayList<>();

    /** The weight and the width in each band, before the unit shifts them. */
    private final Map<Integer, long[]> bands = new HashMap<>();

    private int shift;
    private long first;

    JobGroup(Key key, QueuedJob job, Collection<ClassQueue> classes) {
        this.key = key;
        this.shift = LengthHistogram.band(unitOf(job.ticket, key.home.name));
        add(job);
        classes.forEach(this::showTo);
    }

    /** With a float's precision, so that keys which differ still do once they are multiplied by a unit. */
    static double keyOf(Ticket ticket, double width) {
        double size = ticket.times().isKnown()
                ? (double) ticket.times().otherwise()
                : ticket.job().traits().size();
        return (float) QueuedJob.lengthOf(ticket, width, size);
    }

    static double unitOf(Ticket ticket, String machineClass) {
        RunTimes times = ticket.times();
        return times.isKnown()
                ? (double) times.expected(machineClass) / times.otherwise()
                : requireNonNull(ticket.forecast()).unit(machineClass);
    }

    boolean isEmpty() {
        return jobs.isEmpty();
    }

    void add(QueuedJob job) {
        job.group = this;
        jobs.add(job, QueuedJob.RANK, keyOf(job.ticket, job.width));
        count(job, 1);
        if (jobs.at(0) == job) {
            rank();
        }
    }

    void remove(QueuedJob job) {
        boolean wasFirst = jobs.at(0) == job;
        jobs.remove(job, QueuedJob.RANK);
        count(job, -1);
        if (jobs.isEmpty()) {
            heads.forEach(head -> head.heap.remove(head, 0, key.bucket));
        } else if (wasFirst) {
            rank();
        }
    }

    void showTo(ClassQueue viewer) {
        if (jobs.at(0).ticket.times().allows(viewer.name)) {
            Head head = new Head(viewer);
            heads.add(head);
            head.heap.add(head, 0, jobs.keyAt(0) * head.unit, key.bucket);
        }
    }

    void hideFrom(ClassQueue viewer) {
        heads.stream().filter(head -> head.viewer == viewer).forEach(head -> head.heap.remove(head, 0, key.bucket));
        heads.removeIf(head -> head.viewer == viewer);
    }

    /** Follows its forecast's new estimates. */
    void revise() {
        Ticket any = jobs.at(0).ticket;
        heads.forEach(head -> head.unit = unitOf(any, head.viewer.name));
        rank();
        int old = shift;
        shift = LengthHistogram.band(unitOf(any, key.home.name));
        if (shift != old) {
            bands.forEach((band, sums) -> {
                key.home.lengths.add(band + old, -sums[0], -sums[1]);
                key.home.lengths.add(band + shift, sums[0], sums[1]);
            });
        }
    }

    private void rank() {
        first = jobs.at(0).order();
        heads.forEach(head -> head.heap.update(head, 0, jobs.keyAt(0) * head.unit, key.bucket));
    }

    private void count(QueuedJob job, long sign) {
        if (job.claim() == 0) {
            return;
        }
        Ticket ticket = job.ticket;
        int band = LengthHistogram.band(keyOf(ticket, job.width));
        long[] sums = bands.computeIfAbsent(band, unused -> new long[2]);
        sums[0] += sign * QueuedJob.weightOf(ticket);
        sums[1] += sign * Math.round(job.width);
        if (sums[1] == 0) {
            bands.remove(band);
        }
        key.home.lengths.add(band + shift, sign * QueuedJob.weightOf(ticket), sign * Math.round(job.width));
    }
}

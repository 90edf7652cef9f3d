package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.learning.Forecast;
import dev.shunter.scheduler.queues.LengthHistogram;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Files each waiting job where its own class, and every other that could run it, will find it by rank. */
final class WaitingJobs {
    private final Map<String, ClassQueue> classes;

    /** For each class, present or not, the jobs that it could take over. */
    private final Map<String, JobHeap> foreign = new HashMap<>();

    private final Map<JobGroup.Key, JobGroup> groups = new HashMap<>();
    private final Map<Object, Set<JobGroup>> byUnits = new HashMap<>();

    /** The map is the caller's, and holds the classes that are present. */
    WaitingJobs(Map<String, ClassQueue> classes) {
        this.classes = classes;
    }

    JobHeap foreignTo(String machineClass) {
        return foreign.computeIfAbsent(machineClass, unused -> new JobHeap());
    }

    void classJoined(ClassQueue queue) {
        groups.values().forEach(group -> group.showTo(queue));
    }

    /** Its own jobs must have been removed. */
    void classLeft(ClassQueue queue) {
        groups.values().forEach(group -> group.hideFrom(queue));
        forgetIfEmpty(queue.name);
    }

    /** Returns whether any waiting job follows it. */
    boolean revise(Forecast forecast) {
        Set<JobGroup> following = byUnits.getOrDefault(forecast, Set.of());
        for (JobGroup group : following) {
            group.revise();
            group.key.home().jobsChanged(group.key.owner());
        }
        return !following.isEmpty();
    }

    void add(QueuedJob job) {
        ClassQueue home = job.home;
        job.bucket = home.dispatcher.shares.bucketOf(job.ticket);
        home.count(job, 1);
        home.oldest.add(job);
        if (job.ticket.avoidsFailures()) {
            home.avoiding.add(job);
        } else if (job.ticket.avoidsAny()) {
            home.demanding
                    .computeIfAbsent(job.ticket.needs(), unused -> new LinkedHashSet<>())
                    .add(job);
        }
        if (job.ticket.slots() > 1) {
            home.wide
                    .computeIfAbsent(job.ticket.slots(), unused -> new HashSet<>())
                    .add(job);
        }
        OwnerQueue owner = home.ownerOf(job.ticket);
        if (job.ticket.times().isFixed()) {
            file(job, owner, true);
        } else {
            addToGroup(job, JobGroup.Key.of(job, owner));
        }
        home.jobsChanged(owner);
    }

    private void addToGroup(QueuedJob job, JobGroup.Key key) {
        JobGroup group = groups.get(key);
        if (group != null) {
            group.add(job);
        } else {
            group = new JobGroup(key, job, classes.values());
            groups.put(key, group);
            byUnits.computeIfAbsent(key.units(), unused -> new HashSet<>()).add(group);
        }
    }

    void remove(QueuedJob job) {
        ClassQueue home = job.home;
        home.count(job, -1);
        home.promises.drop(job);
        home.oldest.remove(job);
        if (job.ticket.avoidsFailures()) {
            home.avoiding.remove(job);
        } else if (job.ticket.avoidsAny()) {
            home.demanding.computeIfPresent(
                    job.ticket.needs(), (unused, all) -> all.remove(job) && all.isEmpty() ? null : all);
        }
        if (job.ticket.slots() > 1) {
            home.wide.computeIfPresent(
                    job.ticket.slots(), (unused, all) -> all.remove(job) && all.isEmpty() ? null : all);
        }
        home.reservations.drop(job);
        JobGroup group = job.group;
        OwnerQueue owner = group != null ? group.key.owner() : home.ownerOf(job.ticket);
        if (group == null) {
            file(job, owner, false);
        } else {
            removeFromGroup(job, group);
        }
        home.jobsChanged(owner);
    }

    private void removeFromGroup(QueuedJob job, JobGroup group) {
        group.remove(job);
        job.group = null;
        if (group.isEmpty()) {
            groups.remove(group.key);
            byUnits.computeIfPresent(
                    group.key.units(), (unused, all) -> all.remove(group) && all.isEmpty() ? null : all);
        }
    }

    /** Puts in or takes out a job with times of its own. */
    private void file(QueuedJob job, @Nullable OwnerQueue owner, boolean in) {
        Ticket ticket = job.ticket;
        RunTimes times = ticket.times();
        for (int i = 0; i < times.classes().size(); i++) {
            if (times.expected(i) == RunTimes.CANNOT_RUN) {
                continue;
            }
            String machineClass = times.classes().get(i);
            boolean atHome = machineClass.equals(job.home.name);
            JobHeap heap = atHome ? job.home.heapOf(owner) : foreignTo(machineClass);
            double length = QueuedJob.lengthOf(ticket, job.width, (double) times.expected(i));
            if (in) {
                heap.add(job, QueuedJob.RANK + i, length, job.bucket);
            } else {
                heap.remove(job, QueuedJob.RANK + i, job.bucket);
            }
            if (atHome) {
                long sign = in ? job.claim() : -job.claim();
                job.home.lengths.add(
                        LengthHistogram.band(length), sign * QueuedJob.weightOf(ticket), sign * Math.round(job.width));
            } else if (heap.isEmpty()) {
                forgetIfEmpty(machineClass);
            }
        }
    }

    private void forgetIfEmpty(String machineClass) {
        if (!classes.containsKey(machineClass) && foreignTo(machineClass).isEmpty()) {
            foreign.remove(machineClass);
        }
    }
}

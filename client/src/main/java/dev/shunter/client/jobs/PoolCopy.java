package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.JobReason;
import dev.shunter.api.jobs.JobState;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.records.JobRecords;
import dev.shunter.records.ListedJob;
import dev.shunter.records.ResourceRecords;
import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.Archive;
import dev.shunter.scheduler.Driver;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.HoldReason;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.PoolStore.Stage;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Setbacks;
import dev.shunter.scheduler.Share;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Totals;
import dev.shunter.scheduler.Traits;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.scheduler.packing.Stock;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.MachineStatus;
import dev.shunter.schemas.OwnerStatus;
import dev.shunter.schemas.PoolDetails;
import dev.shunter.schemas.QueueStatus;
import dev.shunter.schemas.Settings;
import dev.shunter.schemas.WorkerResources;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Builds a pool like the router's from its status and its listed jobs, with a fixed time for each. The two are of slightly different
 * moments, so it passes over what does not fit.
 */
final class PoolCopy {
    /** Stands in for a time that is unknown. */
    private static final long GUESS = 60_000_000;
    /** No machine of the copy has this, so a job that the router holds for want of one stays held. */
    private static final Set<Ability> LACKING = Set.of(Ability.COMMANDS);

    private final PoolReport report;
    private final ExpectedTimes times;
    private final long timeZero;
    private final long now;
    private final List<MachineStatus> machines;
    private final Map<String, Integer> numbers = new HashMap<>();
    /** Each class's first machine, whose number its queue has. */
    private final Map<String, Integer> queues = new TreeMap<>();

    private final Map<String, List<Integer>> byWorker = new HashMap<>();
    private final Set<String> notTaking;
    private final List<Note.Pause> planned;

    /** By worker, less what the jobs that run hold. */
    private final Map<String, Stock> resources = new HashMap<>();
    /** For each busy machine, when its job is expected to end. */
    private final Map<Integer, Long> ends = new HashMap<>();

    private final Map<String, PoolStore.JobEntry> jobs = new HashMap<>();
    private final Map<JobNeeds, Set<String>> classesFor = new HashMap<>();
    private final Set<String> guessed = new HashSet<>();

    PoolCopy(PoolReport report, ExpectedTimes times, Instant now) {
        this.report = report;
        this.times = times;
        this.timeZero = report.status().getOpenedAt().toEpochMilli() * 1000;
        this.now = Math.max(report.status().getTime(), onClock(now));
        this.machines = report.status().getMachines();
        this.planned = report.facts().getPauses().stream()
                .filter(pause -> !pause.getBegun())
                .map(pause -> new Note.Pause(pause.getWorker(), "", null, JobRecords.micros(pause.getAt()), false))
                .toList();
        this.notTaking = new HashSet<>(report.machinesSetAside());
        for (MachineStatus machine : machines) {
            int number = numbers.size();
            numbers.put(machine.getMachine(), number);
            byWorker.computeIfAbsent(workerOf(number), unused -> new ArrayList<>())
                    .add(number);
            if (machine.getDraining()) {
                notTaking.add(machine.getMachine());
            } else if (!notTaking.contains(machine.getMachine())) {
                queues.putIfAbsent(machine.getMachineClass(), number);
            }
        }
        for (WorkerResources worker : report.resources().getWorkers()) {
            Integer first = numbers.get(worker.getMachine());
            if (first != null) {
                resources.put(workerOf(first), new Stock(ResourceRecords.of(worker)));
            }
        }
    }

    private long onClock(Instant time) {
        return Math.max(0, time.toEpochMilli() * 1000 - timeZero);
    }

    Instant instant(long time) {
        return Instant.ofEpochMilli((timeZero + time) / 1000);
    }

    /** Whether there was nothing to go by for this job's time. */
    boolean isGuessed(String job) {
        return guessed.contains(job);
    }

    private String workerOf(int number) {
        MachineStatus machine = machines.get(number);
        return machine.getMachineClass() + '\n' + WorkerNames.ofSlot(machine.getMachine());
    }

    /** Takes those that run first, and then those that wait, the oldest first. Returns the run, if it is one. */
    Event.@Nullable Started add(ListedJob job) {
        if (job.state().isWaiting()) {
            addWaiting(job);
            return null;
        }
        JobSubmission request = requireNonNull(job.request());
        Integer first = numbers.get(job.status().getMachine());
        if (first == null || ends.containsKey(first)) {
            return null;
        }
        String machineClass = machines.get(first).getMachineClass();
        long start = Math.min(now, onClock(job.status().getStartedAt()));
        long end = start + (job.state() == JobState.STOPPING ? now - start : timeOf(job, machineClass));
        // One that is late is given as long again as it is late by.
        end = Math.max(
                now + 1, start + Math.min(ExpectedTimes.limitOf(request), (end > now ? end : 2 * now - end) - start));
        List<Integer> others = requireNonNull(byWorker.get(workerOf(first))).stream()
                .filter(number -> !number.equals(first)
                        && job.id().equals(machines.get(number).getJob())
                        && !ends.containsKey(number))
                .limit(request.getSlots() - 1)
                .toList();
        for (int number : others) {
            ends.put(number, end);
        }
        ends.put(first, end);
        Stock free = resourcesOf(first);
        Resources asked = ResourceRecords.of(request);
        Resources held = free.has(asked) ? asked : Resources.NONE;
        free.take(held);
        Job copy = copyOf(
                job,
                RunTimes.exactly(Map.of(machineClass, end - start)),
                JobNeeds.of(others.size() + 1).with(held));
        put(
                copy,
                Stage.RUNNING,
                first,
                start,
                new PoolStore.Plan(
                        null, null, others, false, Setbacks.NONE, List.of(), null, 0, List.of(), Progress.NONE, null));
        return new Event.Started(
                copy,
                1,
                new Event.Run(
                        job.status().getMachine(),
                        machineClass,
                        workerOf(first),
                        start,
                        end - start,
                        List.of(job.status().getMachine()),
                        List.of()),
                null,
                0);
    }

    private Stock resourcesOf(int machine) {
        return resources.computeIfAbsent(workerOf(machine), unused -> new Stock(Resources.NONE));
    }

    /** Those with a worker that takes jobs and has all this. */
    private Set<String> classesFor(JobNeeds needs) {
        return classesFor.computeIfAbsent(
                needs,
                unused -> byWorker.values().stream()
                        .filter(worker -> resourcesOf(worker.get(0)).total().covers(needs.resources())
                                && needs.workers()
                                        .allows(WorkerNames.ofSlot(
                                                machines.get(worker.get(0)).getMachine()))
                                && worker.stream()
                                                .filter(number -> !notTaking.contains(
                                                        machines.get(number).getMachine()))
                                                .count()
                                        >= needs.slots())
                        .map(worker -> machines.get(worker.get(0)).getMachineClass())
                        .collect(Collectors.toSet()));
    }

    private void addWaiting(ListedJob job) {
        JobStatus status = job.status();
        JobSubmission request = requireNonNull(job.request());
        JobNeeds needs = JobRecords.needs(request);
        Map<String, Long> byClass = new HashMap<>();
        classesFor(needs).stream()
                .filter(name -> ExpectedTimes.mayRunOn(request, name))
                .forEach(name -> byClass.put(name, timeOf(job, name)));
        boolean held = job.state() == JobState.HELD;
        boolean lacking = byClass.isEmpty() || (held && status.getAwaits().isEmpty() && holdReason(job) == null);
        put(
                copyOf(
                        job,
                        byClass.isEmpty() ? RunTimes.onAnyClass(GUESS) : RunTimes.exactly(byClass),
                        lacking ? needs.with(LACKING) : needs),
                held ? Stage.HELD : Stage.QUEUED,
                held || lacking ? PoolStore.NO_MACHINE : queueOf(job, byClass.keySet()),
                status.getEarliestStart() == null ? now : onClock(status.getEarliestStart()),
                new PoolStore.Plan(
                        null,
                        null,
                        List.of(),
                        false,
                        Setbacks.NONE,
                        status.getAwaits(),
                        holdReason(job),
                        0,
                        List.of(),
                        Progress.NONE,
                        null));
    }

    private static @Nullable HoldReason holdReason(ListedJob job) {
        JobReason reason = job.reason();
        if (reason == null) {
            return null;
        }
        return switch (reason) {
            case HELD -> HoldReason.USER;
            case BEGIN -> HoldReason.BEGIN;
            case SINGLETON -> HoldReason.SINGLETON;
            case THROTTLE -> HoldReason.THROTTLE;
            default -> null;
        };
    }

    private int queueOf(ListedJob job, Set<String> classes) {
        String place = job.status().getMachine();
        Integer number = place == null ? null : placesByName().get(place);
        return number != null && classes.contains(machines.get(number).getMachineClass())
                ? number
                : PoolStore.NO_MACHINE;
    }

    private Map<String, Integer> placesByName() {
        return isAuto() ? queues : numbers;
    }

    private boolean isAuto() {
        return report.status().getSettings().getPolicy().equals(Policy.AUTO.label());
    }

    private long timeOf(ListedJob job, String machineClass) {
        long time = times.of(job, machineClass);
        if (time == ExpectedTimes.UNKNOWN) {
            guessed.add(job.id());
            return GUESS;
        }
        return time;
    }

    private Job copyOf(ListedJob job, RunTimes fixed, JobNeeds needs) {
        JobSubmission request = requireNonNull(job.request());
        Ties ties = JobRecords.ties(request);
        return new Job(
                job.id(),
                Math.min(now, onClock(job.status().getSubmittedAt())),
                request.getWeight(),
                fixed,
                0,
                launchOf(job, request),
                Traits.of(null, 1, request.getOwner(), needs),
                ties.withAfter(job.status().getAwaits()));
    }

    /** A time limit says whether the job fits in before a planned pause. */
    private JobLaunch launchOf(ListedJob job, JobSubmission request) {
        JobLaunch launch = job.name() == null ? JobLaunch.PLAIN : JobLaunch.named(job.name());
        return planned.isEmpty() || request.getTimeLimit() == null
                ? launch
                : new JobLaunch(List.of(), 0, request.getTimeLimit(), launch.maxLostWorkers(), launch.settings());
    }

    private void put(Job job, Stage stage, int machine, long time, PoolStore.Plan plan) {
        jobs.put(job.id(), new PoolStore.JobEntry(jobs.size(), job, stage, machine, time, 1, 0, plan));
    }

    /** @param ofArrays the tallies and throttles of the jobs' arrays */
    Pool build(List<Note> ofArrays, Event.Listener listener) {
        Settings given = report.status().getSettings();
        PoolSettings settings = new PoolSettings(
                true,
                Policy.labelled(given.getPolicy()),
                ReleaseFactor.parse(given.getC()),
                given.getLease(),
                Limits.JOBS,
                PoolSettings.DEFAULT_OLDEST_SHARE);
        List<Note> notes = new ArrayList<>(ofArrays);
        notes.addAll(planned);
        if (isAuto() && report.received().details() instanceof PoolDetails details) {
            settings = settings.withOldestShare(
                    requireNonNullElse(details.getOldestShare(), PoolSettings.DEFAULT_OLDEST_SHARE));
            notes.add(shares());
            queues.forEach((name, number) -> addQueue(name, number, notes));
        }
        return Pool.restore(
                new PoolStore.Header(settings, Event.Phase.OPEN, false, now, 0, machines.size(), Totals.NONE),
                IntStream.range(0, machines.size()).mapToObj(this::machine).toList(),
                jobs.values().stream()
                        .sorted(Comparator.comparingLong(PoolStore.JobEntry::arrival))
                        .toList(),
                notes,
                new Driver(listener, Archive.NONE, timeZero));
    }

    private PoolStore.MachineEntry machine(int number) {
        MachineStatus machine = machines.get(number);
        Long end = ends.get(number);
        long idleWakeAt = isAuto() ? Long.MAX_VALUE : now;
        long wakeAt = end != null ? end + 1 : idleWakeAt;
        return new PoolStore.MachineEntry(
                number,
                machine.getMachine(),
                machine.getMachineClass(),
                workerOf(number),
                notTaking.contains(machine.getMachine()),
                0,
                requireNonNullElse(end, 0L),
                wakeAt,
                0,
                Set.of(),
                resourcesOf(number).total(),
                null,
                null);
    }

    private Note shares() {
        Note.Shares shares = new Note.Shares(report.isSharedFairly(), Map.of());
        for (OwnerStatus owner : report.owners()) {
            Share share = new Share(
                    (int) Math.round(owner.getShare() * 1000),
                    requireNonNullElse(owner.getCap(), 0),
                    report.facts().getGpuCaps().getOrDefault(requireNonNullElse(owner.getOwner(), ""), 0));
            shares = share.equals(Share.USUAL) ? shares : shares.with(owner.getOwner(), share);
        }
        return shares;
    }

    private void addQueue(String name, int number, List<Note> notes) {
        QueueStatus queue = report.queue(name);
        if (queue == null) {
            notes.add(new Note.Queue(name, number, now, true, 0, "", null, Map.of()));
            return;
        }
        PoolStore.JobEntry reserved = jobs.get(queue.getReservedJob());
        Integer host = numbers.get(queue.getReservedMachine());
        Note.Reservation reservation = reserved == null
                        || reserved.stage() != Stage.QUEUED
                        || reserved.machine() != number
                        || host == null
                        || notTaking.contains(queue.getReservedMachine())
                ? null
                : new Note.Reservation(
                        reserved.arrival(), workerOf(host), queue.getReservedAt(), queue.getReservedByAge(), now);
        notes.add(new Note.Queue(
                name, number, now, true, queue.getTurnAt(), queue.getLastOwner(), reservation, Map.of()));
        queue.getTurns().forEach((owner, ticks) -> notes.add(new Note.Turn(name, owner, ticks)));
    }
}

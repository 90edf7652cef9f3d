package dev.shunter.streams.hosting;

import dev.shunter.scheduler.Driver;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Refusal.Reason;
import dev.shunter.scheduler.Selector;
import dev.shunter.schemas.ClosePool;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Drain;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.GiveBack;
import dev.shunter.schemas.Heartbeat;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Leave;
import dev.shunter.schemas.NoticeDetails;
import dev.shunter.schemas.PauseWorkers;
import dev.shunter.schemas.PoolOpening;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.RemoveWorkers;
import dev.shunter.schemas.ResumeWorkers;
import dev.shunter.schemas.RollCall;
import dev.shunter.schemas.RulesChange;
import dev.shunter.schemas.ShareChange;
import dev.shunter.schemas.Tick;
import dev.shunter.schemas.WorkerFault;
import dev.shunter.schemas.WorkerJoin;
import dev.shunter.streams.records.Envelope;
import dev.shunter.streams.records.EventRecords;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.records.Translator;
import dev.shunter.streams.store.PoolEntries;
import dev.shunter.streams.store.StoreReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.avro.specific.SpecificRecordBase;

/** An open pool, with what the scheduler knows nothing of: the wall clock, the records, the leases and the status. */
final class RunningPool implements Unsaved.Part {
    /** Routers' clocks may differ by this much with no harm. */
    private static final long CLOCK_SLACK_MILLIS = 1000;

    private final Pool pool;
    private final String name;
    private final long openedAt;
    private final PartitionContext shared;
    private final PoolEntries entries;
    private final PoolSettings settings;
    private final Leases leases;
    private final JobListing listing;
    private final StatusPublisher status;
    private final UsedIds usedIds;
    private final EventMarks marks;
    private final JobChanges changes;
    private final LiveJobs liveJobs;
    private final PoolLog log;

    private RunningPool(
            PoolEntries entries,
            PartitionContext shared,
            EventMarks marks,
            long openedAt,
            PoolSettings settings,
            Function<Driver, Pool> maker) {
        this.name = entries.pool();
        this.openedAt = openedAt;
        this.shared = shared;
        this.entries = entries;
        this.marks = marks;
        this.settings = settings;
        this.leases = new Leases(settings.lease() / 1000);
        this.listing = new JobListing(name, openedAt, settings.live(), shared);
        this.log = new PoolLog(name);
        this.pool = maker.apply(
                new Driver(this::publish, shared.finished().archiveOf(name, shared.wallClock()), openedAt * 1000));
        this.status = new StatusPublisher(name, openedAt, pool, listing, shared);
        this.usedIds = new UsedIds(entries, shared, pool::tally);
        this.changes = new JobChanges(pool, entries, usedIds, marks);
        this.liveJobs = new LiveJobs(name, pool, shared, usedIds, marks);

        pool.workers().forEach(worker -> leases.renew(worker, shared.now()));
    }

    static RunningPool open(
            PoolEntries entries,
            PartitionContext shared,
            EventMarks marks,
            PoolSettings settings,
            List<MachineGroup> machines) {
        RunningPool running = new RunningPool(
                entries,
                shared,
                marks,
                shared.now(),
                settings,
                driver -> Pool.open(settings, machines, entries.lastSequence(), driver));
        if (settings.live() && settings.policy() == Policy.AUTO) {
            running.pool.share(new Note.Shares(true, Map.of()));
        }
        running.listing.resume(null, List.of(), running.pool.sequence());
        return running;
    }

    static RunningPool restore(
            PoolEntries entries, PartitionContext shared, EventMarks marks, StoreReader.Contents saved) {
        RunningPool running = new RunningPool(
                entries,
                shared,
                marks,
                openedAt(saved, shared.now()),
                saved.header().settings(),
                driver -> Pool.restore(saved.header(), saved.machines(), saved.jobs(), saved.notes(), driver));
        // The listed times count from the opening, so they are all wrong once that has moved.
        boolean moved = running.openedAt != saved.pool().openedAt();
        running.listing.resume(
                moved ? null : saved.pool().listing(),
                saved.jobs(),
                saved.header().sequence());
        for (PoolStore.JobEntry entry : saved.jobs()) {
            shared.environments().hold(running.name, entry.job());
            if (running.settings.live()) {
                running.usedIds.restore(entry.job());
            }
        }
        return running;
    }

    /** A live pool's clock never goes back. If the wall clock has, the pool would stand still until that caught up, so its opening moves too. */
    private static long openedAt(StoreReader.Contents saved, long now) {
        long latest = now - saved.header().clock() / 1000;
        return saved.header().settings().live() && saved.pool().openedAt() - latest > CLOCK_SLACK_MILLIS
                ? latest
                : saved.pool().openedAt();
    }

    void setStopCost(long time) {
        pool.setStopCost(time);
    }

    boolean hasWorker(String worker) {
        return pool.workers().contains(worker);
    }

    boolean isClosed() {
        return pool.phase() == Event.Phase.CLOSED;
    }

    void reject(Input input, Refusal refusal) {
        usedIds.reject(input, refusal, pool);
    }

    private void publish(long sequence, long time, Event given) {
        Event event = given instanceof Event.Completed end
                        && !end.job().launch().settings().isEmpty()
                ? liveJobs.releaseLaunch(end)
                : given;
        SpecificRecordBase details = marks.takeDetails(event);
        Map<String, SpecificRecordBase> headers = marks.takeHeaders(event);
        NoticeDetails notice = settings.live() && event instanceof Event.OfJob ? liveJobs.noticeOf(event) : null;
        if (notice != null) {
            headers = new HashMap<>(headers);
            headers.put(Codec.NOTICE_HEADER, notice);
        }
        listing.send(EventRecords.of(name, settings, sequence, time, event), details, headers, event);
        if (settings.live() && event instanceof Event.Completed completed) {
            usedIds.remember(completed);
        } else if (settings.live()) {
            log.on(event, time);
        }
    }

    /** Renews a worker's lease as its record is read, even if the record must then wait its turn. */
    void hear(SpecificRecordBase message) {
        String worker = message instanceof Heartbeat || message instanceof Finished ? Records.worker(message) : null;
        if (worker != null && hasWorker(worker)) {
            leases.renew(worker, shared.now());
            status.workerHeard();
        }
    }

    /** Returns whether the input must wait, since it would change jobs that are with their workers. It asks for those. */
    boolean recallFor(Input input) {
        return input.message() instanceof JobChange change
                && pool.recall(new Selector(change.getJob(), change.getOwner()));
    }

    boolean isRecalling() {
        return pool.isRecalling();
    }

    /** Returns false if the pool could not reach the input's time in this slice. Throws {@link Refusal}. */
    boolean apply(Input input) {
        SpecificRecordBase message = input.message();
        if (message instanceof JobSubmission job) {
            return submit(job, input);
        } else if (message instanceof JobChange change) {
            if (changes.apply(change, input)) {
                log.done(change);
            }
        } else if (message instanceof Tick tick) {
            if (settings.live()) {
                throw new Refusal(Reason.WRONG_MODE, "a live pool runs on the wall clock, and takes no ticks");
            }
            return shared.budget().advance(pool, Translator.time(tick));
        } else if (message instanceof Finished report) {
            pool.finish(
                    report.getWorker(),
                    report.getJob(),
                    report.getAttempt(),
                    Translator.result(report, input.envelope()));
        } else if (message instanceof GiveBack report) {
            pool.takeBack(report.getWorker(), report.getJobs());
        } else if (message instanceof WorkerJoin join) {
            pool.join(Translator.offer(join));
            leases.renew(join.getWorker(), shared.now());
        } else if (message instanceof Drain drain) {
            pool.drain(drain.getMachines(), drain.getWorker());
        } else if (message instanceof Leave leave) {
            pool.leave(leave.getMachines(), leave.getWorker());
        } else if (message instanceof WorkerFault report) {
            pool.reportFault(report.getWorker(), Translator.fault(report));
        } else if (message instanceof RollCall call) {
            leases.answer(call.getNumber(), shared.now()).forEach(pool::lose);
        } else if (message instanceof ClosePool) {
            pool.close();
        } else if (message instanceof PoolOpening) {
            throw new Refusal(Reason.POOL_EXISTS, "a pool of this name is open; close it first to change its settings");
        } else if (administer(message)) {
            status.send(EventMarks.answerTo(input));
            status.markStale();
            log.done(message);
        }
        return true;
    }

    /** Returns whether it is one of the requests that a status answers. */
    private boolean administer(SpecificRecordBase message) {
        if (message instanceof ShareChange shares) {
            pool.share(Translator.shares(shares, pool.shares()));
        } else if (message instanceof RulesChange rules) {
            pool.setRules(Translator.rules(rules, pool.rules()));
        } else if (message instanceof PauseWorkers pause) {
            pool.pause(pause.getWorkers(), pause.getReason(), pause.getBy(), Translator.start(pause));
        } else if (message instanceof ResumeWorkers resume) {
            pool.resume(resume.getMachines());
        } else if (message instanceof RemoveWorkers removal) {
            pool.remove(removal.getWorkers());
        } else {
            return false;
        }
        return true;
    }

    private boolean submit(JobSubmission submitted, Input input) {
        Envelope envelope = input.envelope();
        if (settings.live()) {
            liveJobs.submit(submitted, input);
            return true;
        }
        if (!submitted.getLaunch().isEmpty() && submitted.getRelease() != null) {
            throw new Refusal(Reason.WRONG_MODE, "only a live pool takes launch settings");
        }
        Job job = Translator.replayJob(submitted, envelope, shared.interner());
        // Before the clock moves, or a refused job with a far release would make all later ones late.
        pool.check(job);
        if (!shared.budget().advance(pool, job.release())) {
            return false;
        }
        pool.submit(job);
        return true;
    }

    /** Does what is due by the pool's own clock. Returns false if the slice ran out first. */
    boolean catchUp() {
        long time = settings.live() ? Math.max(0, shared.now() - openedAt) * 1000 : 0;
        return changes.catchUp(shared.budget(), time) && shared.budget().advance(pool, time);
    }

    /** Must follow every input and every catching up. */
    void listChanges() {
        listing.sendChanges(pool);
    }

    @Override
    public void save() {
        usedIds.save(pool::hasArray);
        changes.save();
        pool.save(entries.store(openedAt, listing.toSave()));
    }

    /** In Unix milliseconds. */
    long nextWake() {
        if (listing.isRelisting()) {
            return shared.now();
        }
        long step = settings.live() ? pool.nextWake() : Long.MAX_VALUE;
        long stepAt = step == Long.MAX_VALUE ? Alarm.NEVER : openedAt + (step + 999) / 1000;
        return Math.min(stepAt, Math.min(status.dueAt(), leases.nextCall()));
    }

    void sendWhatIsDue() {
        long now = shared.now();
        if (listing.isRelisting()) {
            listing.relistSome(pool, shared.budget());
            if (!listing.isRelisting()) {
                status.markStale();
            }
        }
        if (leases.nextCall() <= now) {
            leases.call(pool.workers(), now).ifPresent(number -> shared.outbox().send(new RollCall(name, number)));
        }
        if (status.dueAt() <= now) {
            status.publish();
        }
    }

    void publishStatus() {
        status.publish();
    }
}

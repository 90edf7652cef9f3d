package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Basis;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Traits;
import dev.shunter.scheduler.learning.Learner;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives the policy a time for each job: the submitter's, or one that the pool has learnt. */
final class Timing {
    /** A trial's time is this share of the best class's, so that it goes there unless that means a long wait. */
    private static final double TRIAL_SHARE = 0.75;

    private static final Traits ONLY_RESUMABLE = Traits.PLAIN.withResumable(true);

    private final Learner learner;
    private final JobTable jobs;
    private final Fleet fleet;
    private final Dispatcher dispatcher;

    /** What the fixed estimates add up to, which like the given times must stay within {@link Limits#SUM}. */
    private long estimated;

    Timing(Learner learner, Fleet fleet, JobTable jobs, Dispatcher dispatcher) {
        this.jobs = jobs;
        this.learner = learner;
        this.fleet = fleet;
        this.dispatcher = dispatcher;
    }

    void checkRoomFor(Job job) {
        if (!job.times().isKnown()) {
            learner.checkRoomFor(job.traits());
        }
    }

    void arrived(Ticket ticket) {
        if (!ticket.job().times().isKnown()) {
            ticket.forecast = learner.hold(ticket.job().traits());
        }
    }

    void restored(Ticket ticket) {
        if (!ticket.job().times().isKnown()) {
            ticket.forecast = learner.holdAgain(ticket.job().traits());
        }
        count(ticket, 1);
    }

    /** A ticket that is no part of the pool, for a quote. */
    Ticket preview(Job job) {
        Ticket ticket = new Ticket(Long.MAX_VALUE, job);
        ticket.forecast = job.times().isKnown() ? null : learner.preview(job.traits());
        if (!job.times().isFixed() && !dispatcher.followsForecasts()) {
            ticket.estimate = fixedTimes(ticket, fleet.classesFor(job), null);
        }
        return ticket;
    }

    /** Before a job is given to the policy. Its times are fixed now if it is a trial, it has been stopped, or the policy cannot follow changes. */
    void beforeAdmission(Ticket ticket) {
        RunTimes given = ticket.job().times();
        boolean resumed = ticket.progress.runs() > 0;
        if (given.isFixed() && !resumed) {
            return;
        }
        clear(ticket);
        List<String> classes = given.isFixed()
                ? given.classes().stream().filter(given::allows).toList()
                : fleet.classesFor(ticket.job());
        String trial = ticket.forecast == null || ticket.attempt > 1 || isBusy(classes)
                ? null
                : learner.classToTry(ticket.forecast, classes, name -> costOfTrial(ticket, name, classes));
        if (trial != null || resumed || !dispatcher.followsForecasts()) {
            ticket.estimate = fixedTimes(ticket, classes, trial);
            ticket.trial = trial;
            count(ticket, 1);
        }
    }

    /** Fixes a starting job's expected time. Returns its basis, or null if it was fixed before. */
    @Nullable
    Basis beforeStart(Ticket ticket, String machineClass) {
        if (ticket.times().isKnown()) {
            return null;
        }
        Basis basis = basis(ticket, machineClass);
        ticket.estimate = fixedTimes(ticket, List.of(machineClass), null);
        count(ticket, 1);
        return basis;
    }

    Basis basis(Ticket ticket, String machineClass) {
        if (ticket.forecast == null) {
            return Basis.GIVEN;
        }
        Basis basis = learner.basis(ticket.forecast, ticket.job().traits(), machineClass);
        return machineClass.equals(ticket.trial) ? new Basis(Basis.Source.TRIAL, basis.runs()) : basis;
    }

    /** A job that gives its times and says nothing of itself teaches nothing, and so costs the store no note. */
    void ran(Ticket ticket, Event.Run run, Result result, long now) {
        Job job = ticket.job();
        if (job.times().isKnown()
                && (job.traits().equals(Traits.PLAIN) || job.traits().equals(ONLY_RESUMABLE))) {
            return;
        }
        long time = requireNonNullElse(result.runTime(), now - run.start());
        if (result.kind() == Result.Kind.CANCELLED) {
            if (ticket.stop() != null && run.machineClass().equals(ticket.trial)) {
                learner.gaveUpTrial(requireNonNull(ticket.forecast), run.machineClass());
            }
        } else if (ticket.progress.runs() == 0 || result.kind() == Result.Kind.FAILED) {
            learner.observe(job.traits(), run.machineClass(), time, result);
        } else {
            ranInPieces(ticket, ticket.progress.after(run.machineClass(), time), result);
        }
    }

    /** The class that did most of the work is taught the whole job, with the other runs converted by the estimates. */
    private void ranInPieces(Ticket ticket, Progress all, Result result) {
        String main = all.worked().entrySet().stream()
                .filter(work -> ticket.job().times().allows(work.getKey()))
                .max(Comparator.comparingDouble(work -> (double) work.getValue() / ticket.wholeTime(work.getKey())))
                .orElseThrow()
                .getKey();
        learner.observe(
                ticket.job().traits(), main, Math.round(ticket.wholeTime(main) * ticket.partDone(all, main)), result);
    }

    /** A resumable job can be taken back once it is no faster than on the best class. */
    private double costOfTrial(Ticket ticket, String machineClass, List<String> classes) {
        long time = ticket.job().traits().resumable()
                ? classes.stream().mapToLong(ticket::wholeTime).min().orElseThrow()
                : ticket.wholeTime(machineClass);
        return (double) time * JobTable.breadthOf(ticket) / jobs.meanBreadth();
    }

    void overran(Ticket ticket, String machineClass, long ran) {
        learner.observeSoFar(requireNonNull(ticket.forecast), ticket.job().traits(), machineClass, ran);
    }

    void finished(Ticket ticket) {
        clear(ticket);
        if (ticket.forecast != null) {
            learner.release(ticket.forecast);
        }
    }

    /** While jobs queue, they spread over the classes by themselves, and a trial would only hold others up. */
    private boolean isBusy(List<String> classes) {
        return classes.stream().anyMatch(name -> dispatcher.waitingFor(name) > 0);
    }

    private RunTimes fixedTimes(Ticket ticket, List<String> classes, @Nullable String trial) {
        long most = Math.max(1, Limits.SUM - estimated);
        long[] times = classes.stream()
                .mapToLong(name -> Math.min(most, restOf(ticket, name)))
                .toArray();
        if (trial != null) {
            times[classes.indexOf(trial)] =
                    (long) (TRIAL_SHARE * Arrays.stream(times).min().orElseThrow());
        }
        return new RunTimes(classes, times, times);
    }

    /** A job that has passed its estimate is expected to need as long again as it has run. */
    private static long restOf(Ticket ticket, String machineClass) {
        long whole = ticket.wholeTime(machineClass);
        if (ticket.progress.runs() == 0) {
            return whole;
        }
        double done = ticket.partDone(ticket.progress, machineClass);
        return Math.max(1, Math.min(Limits.RUN_TIME, Math.round(whole * (done < 1 ? 1 - done : done))));
    }

    /** Drops the times that were fixed for it. */
    void clear(Ticket ticket) {
        count(ticket, -1);
        ticket.estimate = null;
        ticket.trial = null;
    }

    private void count(Ticket ticket, int sign) {
        if (ticket.estimate != null) {
            estimated += sign * ticket.estimate.longest();
        }
        if (ticket.trial != null) {
            learner.countTrial(requireNonNull(ticket.forecast), sign);
        }
    }
}

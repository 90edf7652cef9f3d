package dev.shunter.cli.slurm.queue;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.model.JobFinder;
import dev.shunter.cli.slurm.model.JobId;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.SlurmJob;
import dev.shunter.cli.slurm.model.State;
import dev.shunter.cli.slurm.model.Tool;
import dev.shunter.cli.slurm.text.AccountingTable;
import dev.shunter.cli.slurm.text.AccountingTable.Field;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.cli.slurm.text.Times;
import dev.shunter.host.LocalZone;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Lists the jobs that have run, for as long as the history is kept. It has no rows for steps. */
public final class Sacct implements Tool {
    private static final String USUAL = "JobID,JobName,Partition,Account,AllocCPUS,State,ExitCode";
    private static final String LONG =
            "JobID,JobIDRaw,JobName,Partition,MaxRSS,NTasks,AllocCPUS,Elapsed,State,ExitCode,ReqMem,ReqTRES,AllocTRES";

    @Override
    public Syntax syntax() {
        return new Syntax("""
                noheader,n parsable,p parsable2,P delimiter= format,o,fields= brief,b long,l helpformat,e jobs,j= user,u,uid= allusers,a name=
                partition,r= account,A,accounts= qos,q= nodelist,N= state,s= starttime,S= endtime,E= allocations,X duplicates,D clusters,M,cluster=
                allclusters,L noconvert units= local verbose,v
                """, false);
    }

    @Override
    public String operands() {
        return "";
    }

    private static List<Field<SlurmJob>> fields() {
        List<Field<SlurmJob>> all = new ArrayList<>();
        BiConsumer<String, Function<SlurmJob, String>> add = (names, value) -> {
            for (String name : names.split(" ", -1)) {
                all.add(new Field<>(name, value));
            }
        };
        add.accept("JobID%-12", SlurmJob::id);
        add.accept("JobIDRaw%-12", SlurmJob::number);
        add.accept("JobName%10", SlurmJob::name);
        add.accept("User%9", SlurmJob::user);
        add.accept("Partition%10", job -> job.info().pool());
        add.accept("Account%10", job -> job.label(SlurmJob.ACCOUNT, ""));
        add.accept("QOS%10", job -> job.label(SlurmJob.QOS, ""));
        add.accept("WCKey%10", job -> job.label(SlurmJob.WCKEY, ""));
        add.accept("Comment%14", job -> job.label(SlurmJob.COMMENT, ""));
        add.accept("State%10", job -> stateOf(job).name());
        add.accept("ExitCode%8 DerivedExitCode%15", SlurmJob::exitCode);
        add.accept("Reason%22", SlurmJob::reason);
        add.accept("NodeList%15", job -> job.node().isEmpty() ? "None assigned" : job.node());
        add.accept("Submit%19 Eligible%19", job -> Times.date(job.info().submittedAt(), ""));
        add.accept(
                "Start%19",
                job -> Times.date(job.info().startedAt(), job.info().state().hasEnded() ? "None" : "Unknown"));
        add.accept("End%19", job -> Times.date(job.info().endedAt(), "Unknown"));
        add.accept("Elapsed%10", job -> Times.full(job.elapsed()));
        add.accept("ElapsedRaw%10", job -> Long.toString(job.elapsed().toSeconds()));
        add.accept(
                "Planned%10 Reserved%10",
                job -> Times.full(
                        job.info().startedAt() == null
                                ? job.info().age()
                                : Duration.between(
                                        job.info().submittedAt(), job.info().startedAt())));
        add.accept("Timelimit%10", job -> job.limit() == null ? "UNLIMITED" : Times.full(job.limit()));
        add.accept(
                "TimelimitRaw%12",
                job -> job.limit() == null
                        ? "UNLIMITED"
                        : Long.toString(job.limit().toMinutes()));
        add.accept(
                "AllocCPUS%10 NCPUS%10 ReqCPUS%8",
                job -> Integer.toString(job.spec().needs().slots()));
        add.accept("NNodes%8 AllocNodes%10 ReqNodes%8", job -> "1");
        add.accept("NTasks%8", job -> job.label(SlurmJob.TASKS, "1"));
        add.accept(
                "CPUTime%10",
                job -> Times.full(job.elapsed()
                        .truncatedTo(ChronoUnit.SECONDS)
                        .multipliedBy(job.spec().needs().slots())));
        add.accept(
                "CPUTimeRAW%10",
                job -> Long.toString(
                        job.elapsed().toSeconds() * job.spec().needs().slots()));
        add.accept(
                "TotalCPU%10",
                job -> Times.full(
                        job.info().usage() == null
                                ? Duration.ZERO
                                : job.info().usage().cpuTime()));
        add.accept(
                "MaxRSS%10",
                job -> job.info().usage() == null || job.info().usage().peakMemory() == null
                        ? ""
                        : job.info().usage().peakMemory() / 1024 + "K");
        add.accept("ReqMem%10", job -> Sizes.write(job.spec().needs().memory()));
        add.accept("ReqTRES%10", SlurmJob::tres);
        add.accept("AllocTRES%10", job -> job.node().isEmpty() ? "" : job.tres());
        add.accept("Constraints%19", job -> String.join("|", job.spec().needs().classes()));
        add.accept("WorkDir%20", SlurmJob::directory);
        add.accept("Cluster%10", job -> Site.NAME);
        // Shunter has no such figures. Slurm too leaves most of them empty in a job's own row.
        add.accept(
                "AveCPU%10 AveRSS%10 AveVMSize%10 MaxVMSize%10 MaxDiskRead%12 MaxDiskWrite%14 UserCPU%10 SystemCPU%10 Priority%10 Group%9 UID%6 GID%6 Reservation%20",
                job -> "");
        return all;
    }

    private static State stateOf(SlurmJob job) {
        return job.state() == State.COMPLETING ? State.CANCELLED : job.state();
    }

    @Override
    public int run(Options options, Site site) {
        options.refuseOperands();
        if (options.has("helpformat")) {
            Terminal.printAll(fields().stream().map(Field::name));
            return 0;
        }
        String usual = options.has("long") ? LONG : System.getenv().getOrDefault("SACCT_FORMAT", USUAL);
        String fields = options.has("brief") ? "JobID,State,ExitCode" : usual;
        List<String> format = options.has("format") ? options.list("format") : Lists.split(fields);
        AccountingTable<SlurmJob> table = new AccountingTable<>(options, format, fields());
        table.print(find(options, site).stream());
        return 0;
    }

    /** Those that waited or ran at some time in the window, which without ids begins at midnight. */
    private static List<SlurmJob> find(Options options, Site site) {
        ZonedDateTime now = ZonedDateTime.now(LocalZone.get());
        Instant from = options.read("starttime", text -> Times.instant(text, now, false));
        Instant to = options.read("endtime", text -> Times.instant(text, now, false));
        List<JobId> ids = JobId.readWithSteps(options.list("jobs"));
        Set<State> states = State.named(options.list("state"), EnumSet.allOf(State.class));
        JobFinder search = new JobFinder(site).withIds(ids).filteredBy(options);
        if (options.has("allusers") || (ids.isEmpty() && !options.has("user"))) {
            search.ownedBy(options.has("allusers") || site.user().equals("root") ? List.of() : List.of(site.user()));
        }
        if (from != null) {
            search.withNotes(note -> Terminal.printError("sacct: warning: " + note));
        }
        List<SlurmJob> jobs = from == null && !ids.isEmpty()
                ? search.ever()
                : search.since(Duration.ofSeconds(Math.max(
                        0,
                        now.toEpochSecond()
                                - requireNonNullElse(
                                                from,
                                                now.truncatedTo(ChronoUnit.DAYS).toInstant())
                                        .getEpochSecond()
                                + 1)));
        // The cluster's clock may be ahead of this one.
        boolean toNow = to == null || !to.isBefore(now.toInstant());
        return jobs.stream()
                .filter(job -> states.contains(stateOf(job))
                        && (toNow
                                || job.info().submittedAt().getEpochSecond()
                                        <= requireNonNull(to).getEpochSecond()))
                .toList();
    }
}

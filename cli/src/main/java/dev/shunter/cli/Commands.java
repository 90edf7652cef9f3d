package dev.shunter.cli;

import dev.shunter.cli.changes.CancelCommand;
import dev.shunter.cli.changes.HoldCommand;
import dev.shunter.cli.changes.ReleaseCommand;
import dev.shunter.cli.changes.RequeueCommand;
import dev.shunter.cli.changes.RerunCommand;
import dev.shunter.cli.changes.ReweightCommand;
import dev.shunter.cli.changes.UpdateCommand;
import dev.shunter.cli.history.HistoryCommand;
import dev.shunter.cli.history.UsageCommand;
import dev.shunter.cli.jobs.JobsCommand;
import dev.shunter.cli.jobs.LogsCommand;
import dev.shunter.cli.jobs.RunCommand;
import dev.shunter.cli.jobs.SubmitCommand;
import dev.shunter.cli.jobs.WaitCommand;
import dev.shunter.cli.live.DownCommand;
import dev.shunter.cli.live.MonitorCommand;
import dev.shunter.cli.live.PasswordCommand;
import dev.shunter.cli.live.ServeCommand;
import dev.shunter.cli.live.UpCommand;
import dev.shunter.cli.live.UserCommand;
import dev.shunter.cli.live.WorkerCommand;
import dev.shunter.cli.pools.DashboardCommand;
import dev.shunter.cli.pools.EstimatesCommand;
import dev.shunter.cli.pools.PoolCommand;
import dev.shunter.cli.pools.StatusCommand;
import dev.shunter.cli.pools.WatchCommand;
import dev.shunter.cli.slurm.SlurmCommand;
import dev.shunter.cli.traces.CompareCommand;
import dev.shunter.cli.traces.GenerateCommand;
import dev.shunter.cli.traces.PlanCommand;
import dev.shunter.cli.traces.ReplayCommand;
import dev.shunter.cli.traces.SimulateCommand;
import java.util.List;
import java.util.stream.Stream;

/** The list of commands. Setting one up loads all the classes that it mentions, so the overview is plain text. */
final class Commands {
    static final String OVERVIEW = """
            Usage: shunter [-hV] COMMAND
            Routes jobs to unlike computers, on Kafka Streams.
              -h, --help      Show this help message and exit.
              -V, --version   Print version information and exit.

            On this computer:
              up          Starts a router and a worker in the background.
              down        Stops what up started.

            Running a cluster:
              serve       Runs the router, on a broker of its own unless given one.
              user        Adds, lists and removes people, for 'serve --api-port'.
              password    Replaces a role's password, for 'serve --listen'.
              worker      Joins a pool and runs its jobs.
              pool        Sets a pool's limits and shares, and pauses its workers.

            Working with jobs:
              run         Runs one job, and shows its output.
              submit      Submits one job, an array of them or a file of them.
              jobs        Lists jobs, and says why each waits.
              logs        Prints a job's output.
              wait        Waits for jobs to end.
              rerun       Runs ended jobs again.
              hold        Keeps waiting jobs from starting.
              release     Lets held jobs start.
              requeue     Stops running jobs, to go on later.
              update      Changes a job's time limit, needs, retries or throttle.
              reweight    Changes the weight of waiting jobs.
              cancel      Removes waiting jobs, and ends running ones.

            Watching:
              status      Shows the pools and their slots, or one job's history.
              usage       Shows who has used how many core-hours and GPU-hours.
              estimates   Shows the run times that a pool has learnt.
              watch       Prints events as they happen.
              dashboard   Prints an address that signs you in to the dashboard.
              monitor     Serves the dashboard, the metrics and the API, with no router.

            Trying policies on a trace of past jobs:
              history     Exports finished jobs as a CSV trace.
              plan        Shows what other computers would do with a trace.
              compare     Shows what each policy would do with a trace.
              replay      Plays a trace through Kafka and the router.
              simulate    Gives the same result as replay, without Kafka.
              generate    Makes up a trace.

            Your shell:
              slurm       Makes sbatch, squeue and Slurm's other commands.
              completion  Prints a script for the Tab key.

            Examples:
              shunter replay examples/gpu-cluster.csv --machines v100=4,p100=4,k80=4
              shunter up
              shunter run python train.py --size 224
              shunter submit -c 'zcat big.gz | wc -l > count'
              shunter COMMAND --help
            """;

    /** Those that are clients, of Kafka or the API, and no more. */
    static final List<String> CLIENTS = List.of(
            "worker",
            "pool",
            "run",
            "submit",
            "jobs",
            "logs",
            "wait",
            "rerun",
            "hold",
            "release",
            "requeue",
            "update",
            "reweight",
            "cancel",
            "status",
            "estimates",
            "dashboard",
            "history",
            "usage",
            "watch");

    /** Those that scripts run many times over. */
    static final List<String> QUICK =
            List.of("run", "submit", "jobs", "logs", "wait", "rerun", "hold", "release", "update", "cancel", "status");

    private static final List<String> OTHERS = List.of(
            "up",
            "down",
            "serve",
            "user",
            "password",
            "monitor",
            "compare",
            "plan",
            "replay",
            "simulate",
            "generate",
            "slurm",
            "completion");

    private Commands() {}

    /** Those that a command line which begins with this word needs. */
    static List<String> neededFor(String first) {
        return !first.equals("completion") && (CLIENTS.contains(first) || OTHERS.contains(first))
                ? List.of(first)
                : Stream.concat(CLIENTS.stream(), OTHERS.stream()).toList();
    }

    static Object make(String name) {
        return switch (name) {
            case "replay" -> new ReplayCommand();
            case "simulate" -> new SimulateCommand();
            case "plan" -> new PlanCommand();
            case "history" -> new HistoryCommand();
            case "usage" -> new UsageCommand();
            case "compare" -> new CompareCommand();
            case "generate" -> new GenerateCommand();
            case "up" -> new UpCommand();
            case "down" -> new DownCommand();
            case "run" -> new RunCommand();
            case "serve" -> new ServeCommand();
            case "password" -> new PasswordCommand();
            case "user" -> new UserCommand();
            case "dashboard" -> new DashboardCommand();
            case "worker" -> new WorkerCommand();
            case "submit" -> new SubmitCommand();
            case "jobs" -> new JobsCommand();
            case "wait" -> new WaitCommand();
            case "logs" -> new LogsCommand();
            case "rerun" -> new RerunCommand();
            case "hold" -> new HoldCommand();
            case "release" -> new ReleaseCommand();
            case "requeue" -> new RequeueCommand();
            case "update" -> new UpdateCommand();
            case "reweight" -> new ReweightCommand();
            case "slurm" -> new SlurmCommand();
            case "completion" -> new CompletionCommand();
            case "cancel" -> new CancelCommand();
            case "status" -> new StatusCommand();
            case "estimates" -> new EstimatesCommand();
            case "pool" -> new PoolCommand();
            case "watch" -> new WatchCommand();
            case "monitor" -> new MonitorCommand();
            default -> throw new IllegalArgumentException("there is no command " + name);
        };
    }
}

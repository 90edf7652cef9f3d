package dev.shunter.cli.slurm.submit;

import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.schemas.Text;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The options of sbatch and srun, by what becomes of them. docs/slurm.md has the same lists. */
final class JobSyntax {
    private static final String HONOURED = """
            job-name,J= output,o= error,e= input,i= chdir,D,workdir= time,t= partition,p= cpus-per-task,c= ntasks,n= nodes,N= constraint,C=
            dependency,d= export= open-mode= signal= gres= gpus,G= gpus-per-node= gpus-per-task= ntasks-per-node,tasks-per-node= mem=
            mem-per-cpu= mem-per-gpu= cpus-per-gpu= ntasks-per-gpu= mincpus= exclusive? begin,b= hold,H quiet,Q comment= account,A= qos,q= wckey=
            clusters,M,cluster= gpu-bind= kill-on-invalid-dep= overcommit,O propagate? get-user-env?
            exclude,x= nodelist,w= mail-type= mail-user=

            """;

    /** They do nothing here, and a job's result does not depend on them. */
    static final String IGNORED = """
            reservation= nice? priority= time-min= tmp= hint= prefer=
            threads-per-core= cores-per-socket= sockets-per-node= ntasks-per-core= ntasks-per-socket= extra-node-info,B= distribution,m=
            cpu-bind,cpu_bind= mem-bind= gpu-freq= cpu-freq= gres-flags= core-spec,S= contiguous oversubscribe,s
            spread-job use-min-nodes switches= network= profile= acctg-freq= no-kill,k?
            wait-all-nodes= verbose,v
            """;

    /** They would change the result, and cannot be honoured. */
    static final String REFUSED =
            " licenses,L= deadline= uid= gid= container= bb= bbf= export-file= gpus-per-socket= nodefile,F= reboot ";

    static final String REFUSED_BY_SRUN =
            " x11? multi-prog het-group= prolog= epilog= task-prolog= task-epilog= immediate,I? ";

    static final String REFUSED_BY_SALLOC = " no-shell x11? immediate,I? ";

    static final String IGNORED_BY_SRUN = " unbuffered,u relative,r= ";

    private static final String HONOURED_BY_SRUN =
            "label,l pty exact overlap whole kill-on-bad-exit,K? wait,W= preserve-env,E mpi= jobid= ";

    /** The values of an option that ask for what Shunter does anyway. Any other is refused. */
    private static final Map<String, String> ONLY = Map.of(
            "clusters", "all|(.*,)?" + Site.NAME + "(,.*)?",
            "gpu-bind", "(verbose,)?(none|closest)",
            "kill-on-invalid-dep", "yes");

    private static final List<String> MEMORY = List.of("mem", "mem-per-cpu", "mem-per-gpu");

    private JobSyntax() {}

    static Syntax ofSbatch() {
        return new Syntax(
                HONOURED + "array,a= wrap= parsable wait,W requeue no-requeue test-only " + IGNORED + REFUSED, true);
    }

    static Syntax ofSrun() {
        return new Syntax(HONOURED + HONOURED_BY_SRUN + IGNORED + IGNORED_BY_SRUN + REFUSED + REFUSED_BY_SRUN, true);
    }

    static Syntax ofSalloc() {
        return new Syntax(HONOURED + IGNORED + REFUSED + REFUSED_BY_SALLOC, true);
    }

    private static boolean isIn(String table, String name) {
        String words = " " + table.replace('\n', ' ');
        return Stream.of(",", "=", "?", " ").anyMatch(end -> words.contains(" " + name + end));
    }

    /** Throws {@link SlurmError}. */
    static void refuseWhatCannotBeDone(Options options) {
        for (String name : options.names()) {
            if (isIn(REFUSED + REFUSED_BY_SRUN + REFUSED_BY_SALLOC, name)) {
                throw unsupported("--" + name);
            } else if (ONLY.containsKey(name) && !options.get(name, "").matches(ONLY.get(name))) {
                throw unsupported("--" + name + "=" + Text.excerpt(options.get(name, "")));
            }
        }
    }

    static SlurmError unsupported(String what) {
        return SlurmError.refusal("Requested operation not supported on this system", "Shunter cannot honour " + what);
    }

    /** As they were given. */
    static String ignored(Options options) {
        Stream<String> whole = options.names().stream()
                .filter(name -> isIn(IGNORED, name))
                .map(name -> "--" + name
                        + (options.get(name, "").isEmpty() ? "" : "=" + Text.excerpt(options.get(name, ""))));
        return Stream.concat(
                        whole, MailTypes.ignored(options).stream().map(type -> "--mail-type=" + Text.excerpt(type)))
                .collect(Collectors.joining(" "));
    }

    /** Those that variables such as SBATCH_PARTITION give. */
    static Options fromVariables(String prefix, Map<String, String> variables) {
        Options options = new Options();
        for (String pair : List.of(
                "partition",
                "account",
                "qos",
                "constraint",
                "gres",
                "gpus",
                "gpus-per-node",
                "gpus-per-task",
                "job-name",
                "output",
                "error",
                "export",
                "open-mode",
                "signal",
                "mem-per-cpu",
                "mem-per-gpu",
                "mem-per-node=mem",
                "timelimit=time")) {
            String[] names = pair.split("=", -1);
            String value =
                    variables.get(prefix + names[0].toUpperCase(Locale.ROOT).replace('-', '_'));
            if (value != null && !value.isEmpty()) {
                options.add(names[names.length - 1], value);
            }
        }
        return options;
    }

    /** Each overrides those before it. */
    static Options merge(Options... sources) {
        Options all = new Options();
        for (Options source : sources) {
            long ways = MEMORY.stream().filter(source::has).count();
            if (ways > 1) {
                throw new SlurmError("give only one of --mem, --mem-per-cpu and --mem-per-gpu");
            } else if (ways == 1) {
                MEMORY.forEach(all::remove);
            }
            all.addAll(source);
        }
        return all;
    }
}

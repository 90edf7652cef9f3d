package dev.shunter.cli.slurm;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterException;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.Tool;
import dev.shunter.cli.slurm.queue.Sacct;
import dev.shunter.cli.slurm.queue.Sacctmgr;
import dev.shunter.cli.slurm.queue.Scancel;
import dev.shunter.cli.slurm.queue.Scontrol;
import dev.shunter.cli.slurm.queue.Seff;
import dev.shunter.cli.slurm.queue.Sinfo;
import dev.shunter.cli.slurm.queue.Squeue;
import dev.shunter.cli.slurm.submit.Salloc;
import dev.shunter.cli.slurm.submit.Sbatch;
import dev.shunter.cli.slurm.submit.Srun;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.SlurmError;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Runs one of Slurm's commands, as {@code shunter slurm sbatch ...} does. */
public final class Slurm {
    static final List<String> NAMES =
            List.of("sbatch", "srun", "salloc", "squeue", "scancel", "sacct", "sinfo", "scontrol", "sacctmgr", "seff");

    private Slurm() {}

    /** Whether a command line of Shunter's is for this. */
    public static boolean takes(String... args) {
        return args.length > 1 && args[0].equals("slurm") && NAMES.contains(args[1]);
    }

    /** Returns the exit status. */
    public static int run(String name, List<String> words) {
        try (Site site = new Site()) {
            Tool tool = make(name);
            Options options = tool.syntax().read(words);
            if (options.has("version")
                    || (name.equals("scontrol") && options.operands().equals(List.of("version")))) {
                Terminal.print("slurm " + Site.VERSION + " (Shunter "
                        + requireNonNullElse(Slurm.class.getPackage().getImplementationVersion(), "unpackaged") + ")");
            } else if (options.has("help") || options.has("usage")) {
                help(name, tool);
            } else {
                return tool.run(options, site);
            }
            return 0;
        } catch (SlurmError e) {
            Terminal.printError(e.line(name));
            return name.equals("sbatch") || name.equals("srun") ? e.status() : 1;
        } catch (ShunterException | IllegalArgumentException e) {
            Terminal.printError(name + ": error: " + e.getMessage());
            return 1;
        }
    }

    private static Tool make(String name) {
        return switch (name) {
            case "sbatch" -> new Sbatch();
            case "srun" -> new Srun();
            case "salloc" -> new Salloc();
            case "squeue" -> new Squeue();
            case "scancel" -> new Scancel();
            case "sacct" -> new Sacct();
            case "seff" -> new Seff();
            case "sinfo" -> new Sinfo();
            case "scontrol" -> new Scontrol();
            default -> new Sacctmgr();
        };
    }

    private static void help(String name, Tool tool) {
        Terminal.print(("Usage: " + name + " [OPTION...] " + tool.operands()).strip());
        Terminal.print("This is Shunter's " + name
                + ". Its manual's page on Slurm says how it differs. It knows these options:");
        String all = tool.syntax().names().stream().map(option -> "--" + option).collect(Collectors.joining(" "));
        Terminal.printAll(
                Pattern.compile("\\S.{0,96}(?= |$)").matcher(all).results().map(line -> "  " + line.group()));
    }
}

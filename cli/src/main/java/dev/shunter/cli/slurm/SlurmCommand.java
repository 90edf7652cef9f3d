package dev.shunter.cli.slurm;

import dev.shunter.cli.output.Terminal;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Makes sbatch, squeue and Slurm's other commands, for scripts and tools that were written for those.",
        subcommands = {SlurmCommand.Install.class, SlurmCommand.Uninstall.class},
        footer = {"  shunter slurm install ~/.local/bin", "  shunter slurm uninstall ~/.local/bin"})
public final class SlurmCommand {
    @Command(
            name = "install",
            description = "Writes the commands. It overwrites only those that it has written before.",
            footer = "  shunter slurm install ~/.local/bin")
    static final class Install implements Callable<Integer> {
        @Parameters(paramLabel = "DIR", description = "A directory on your PATH. It is made if it is missing.")
        Path directory;

        @Override
        public Integer call() {
            Installation installation = new Installation(directory);
            installation.write();
            Terminal.print("made " + String.join(", ", Slurm.NAMES) + " in " + directory);
            installation.warnings(System.getenv().getOrDefault("PATH", "")).forEach(Terminal::note);
            return 0;
        }
    }

    @Command(
            name = "uninstall",
            description = "Removes the commands that install wrote, and nothing else.",
            footer = "  shunter slurm uninstall ~/.local/bin")
    static final class Uninstall implements Callable<Integer> {
        @Parameters(paramLabel = "DIR", description = "The directory that install was given.")
        Path directory;

        @Override
        public Integer call() {
            List<String> removed = new Installation(directory).remove();
            Terminal.print(
                    removed.isEmpty()
                            ? "Shunter has no command in " + directory
                            : "removed " + String.join(", ", removed) + " from " + directory);
            return 0;
        }
    }
}

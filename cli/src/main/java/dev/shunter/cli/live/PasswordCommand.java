package dev.shunter.cli.live;

import dev.shunter.broker.Access;
import dev.shunter.broker.Role;
import dev.shunter.cli.output.Terminal;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.ClusterProbe;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Replaces a role's password on the computer of 'serve --listen', and writes its access file afresh.",
        footer = "  shunter password worker")
public final class PasswordCommand implements Callable<Integer> {
    @Parameters(paramLabel = "ROLE", description = "worker, submitter or monitor.")
    String user;

    @Option(names = "--data-dir", paramLabel = "DIR", description = "As for serve. Default: shunter-data.")
    Path dataDirectory = DataDirectory.USUAL;

    @Override
    public Integer call() {
        Role role = Role.OUTSIDERS.stream()
                .filter(each -> each.user().equals(user))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "there is no role '" + user + "'; choose from worker, submitter, monitor"));
        Access access = new Access(dataDirectory.toAbsolutePath());
        if (access.host() == null) {
            throw new IllegalArgumentException(
                    dataDirectory + " is not the data directory of a 'serve --listen'; name it with --data-dir");
        }
        DataDirectory.requireOwner(access.secrets());
        access.replacePassword(role);
        Terminal.print(access.fileOf(role).toString());
        if (!DataDirectory.isInUse(dataDirectory)) {
            Terminal.note("the new password is in force from the next start of serve");
        } else if (ClusterProbe.poll(() -> access.isInForce(role))) {
            Terminal.note("hand out this file again; connections made with the old one end within a minute");
        } else {
            throw new ClusterException("serve has not taken up the new password yet; see its messages");
        }
        return 0;
    }
}

package dev.shunter.cli.live;

import dev.shunter.broker.Access;
import dev.shunter.broker.Users;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import dev.shunter.host.Login;
import dev.shunter.schemas.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Adds, lists and removes the API's users, on the computer of 'serve --listen --api-port'.",
        subcommands = {UserCommand.Add.class, UserCommand.ListAll.class, UserCommand.Remove.class},
        footer = {
            "  shunter user add ada",
            "  shunter user add grace --admin",
            "  shunter user list",
            "  shunter user remove ada"
        })
public final class UserCommand {

    /** What the subcommands share. */
    abstract static class OnUsers implements Callable<Integer> {
        @Option(names = "--data-dir", paramLabel = "DIR", description = "As for serve. Default: shunter-data.")
        Path dataDirectory = DataDirectory.USUAL;

        abstract void run(Users users) throws IOException;

        @Override
        public Integer call() {
            Access access = new Access(dataDirectory.toAbsolutePath());
            if (Files.isDirectory(dataDirectory) && !Files.isExecutable(dataDirectory)) {
                throw new IllegalArgumentException("cannot read " + dataDirectory + "; run this as the user of serve");
            } else if (!access.users().hasApi() && access.host() == null) {
                throw new IllegalArgumentException(
                        dataDirectory
                                + " is not the data directory of a 'serve --listen HOST --api-port N'; start one so, or name it with --data-dir");
            }
            DataDirectory.requireOwner(access.secrets());
            try {
                run(access.users());
            } catch (IOException e) {
                throw new IllegalStateException("cannot keep the users in " + dataDirectory + ": " + e, e);
            }
            return 0;
        }
    }

    @Command(
            name = "add",
            description = "Writes a new user's file, and prints its name.",
            footer = "  shunter user add ada")
    static final class Add extends OnUsers {
        @Parameters(
                paramLabel = "NAME",
                description = "The owner of their jobs. Use their login name, if they have one here.")
        String name;

        @Option(names = "--admin", description = "May manage pools, and do anything to anyone's jobs.")
        boolean administrator;

        @Override
        void run(Users users) throws IOException {
            if (!users.hasApi()) {
                if (administrator || !users.readmit(name)) {
                    throw new IllegalArgumentException(
                            "a user's file needs the API's port; start 'serve --listen HOST --api-port N'");
                }
                Terminal.note("the account " + name + " may use the socket again");
                return;
            }
            users.add(new Users.User(name, administrator));
            Terminal.print(users.fileOf(name).toString());
            Terminal.note("hand this file to " + name + ", for --config; it need not stay here");
        }
    }

    @Command(name = "list", description = "Lists the users.", footer = "  shunter user list")
    static final class ListAll extends OnUsers {
        @Override
        void run(Users users) throws IOException {
            Table table = new Table("USER", "RIGHTS");
            users.list().forEach(user -> table.add(user.name(), user.administrator() ? "administrator" : "user"));
            users.removed().forEach(name -> table.add(name, "removed"));
            table.print();
        }
    }

    @Command(
            name = "remove",
            description =
                    "Shuts a user out, both by their token and by their account on this computer. Their jobs go on.",
            footer = "  shunter user remove ada")
    static final class Remove extends OnUsers {
        @Parameters(
                paramLabel = "NAME",
                description = "As 'shunter user list' shows it, or an account on this computer.")
        String name;

        @Override
        void run(Users users) throws IOException {
            if ((name.equals("root") || name.equals(Login.name())) && users.named(name) == null) {
                throw new IllegalArgumentException(name + " can change the server's files, and so cannot be shut out");
            } else if (!users.remove(name)) {
                throw new IllegalArgumentException("there is no user '" + Text.excerpt(name) + "'");
            }
            Terminal.note("removed " + name + "; to end their jobs too, use 'shunter cancel --owner'");
        }
    }
}

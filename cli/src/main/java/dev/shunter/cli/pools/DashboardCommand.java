package dev.shunter.cli.pools;

import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.LocalSocket;
import dev.shunter.cli.output.Terminal;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        description = "Prints an address that opens the dashboard with you signed in. Keep it to yourself.",
        footer = {"  shunter dashboard", "  shunter dashboard --config ada.properties"})
public final class DashboardCommand implements Callable<Integer> {
    @Mixin
    ClusterOptions cluster;

    @Override
    public Integer call() {
        HttpShunterClient api = cluster.api();
        if (api == null) {
            throw new IllegalArgumentException(
                    "this needs a user's file for --config, or the socket of a 'shunter serve' on this computer; "
                            + LocalSocket.VARIABLE + " names one in an unusual place");
        }
        Terminal.print(api.signInAddress());
        return 0;
    }
}

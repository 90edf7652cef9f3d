package dev.shunter.cli.pools;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.api.pools.Sharing;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.Converters;
import dev.shunter.cli.output.Terminal;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "share",
        description =
                "Turns a pool's fair shares on or off, or sets an owner's share or cap. With no option it shows them.",
        footer = {
            "  shunter pool share build --on",
            "  shunter pool share build ada --share 2",
            "  shunter pool share build bob --cap 8 --cap-gpus 4"
        })
final class ShareCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "POOL", description = "The pool's name.")
    String pool;

    @Parameters(index = "1", arity = "0..1", paramLabel = "OWNER", description = "Whose share or cap to set.")
    @Nullable
    String owner;

    @Option(names = "--on", description = "Turn fair shares on.")
    boolean on;

    @Option(names = "--off", description = "Turn them off. Shares and caps are kept, and have no effect.")
    boolean off;

    @Option(
            names = "--share",
            paramLabel = "N",
            converter = Converters.Real.class,
            description = "The owner's part of each class, against the usual 1. From 0.001 to 1000.")
    @Nullable
    Double share;

    @Option(
            names = "--cap",
            paramLabel = "SLOTS",
            description = "The most that the owner may hold, even if others stand idle. 0 is no cap.")
    @Nullable
    Integer cap;

    @Option(names = "--cap-gpus", paramLabel = "N", description = "The most GPUs that the owner may hold. 0 is no cap.")
    @Nullable
    Integer capGpus;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        if (on && off) {
            throw new BadUsage("give only one of --on and --off");
        }
        Sharing change = Sharing.builder()
                .fairShare((on || off) ? on : null)
                .owner(owner)
                .share(share)
                .cap(cap)
                .capGpus(capGpus)
                .build();
        try (ShunterClient client = kafka.client()) {
            PoolInfo shared = change.equals(Sharing.builder().build()) ? client.pool(pool) : client.share(pool, change);
            Terminal.print("Pool " + shared.name() + " has fair shares " + (shared.fairShare() ? "on." : "off."));
            PoolListing.printOwners(List.of(shared));
        }
        return 0;
    }
}

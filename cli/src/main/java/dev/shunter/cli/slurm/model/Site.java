package dev.shunter.cli.slurm.model;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.slurm.text.Options;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The cluster that a command works on, and who asks. It connects only when it is asked something. */
public final class Site implements AutoCloseable {
    /** The one cluster that there is. */
    public static final String NAME = "shunter";

    /** The release of Slurm that the commands are held to. */
    public static final String VERSION = "22.05.8";

    /** From SIGTERM to SIGKILL, as Slurm usually has it. */
    public static final Duration KILL_WAIT = Duration.ofSeconds(30);

    private final ClusterOptions cluster = new ClusterOptions();
    private @Nullable ShunterClient client;
    private @Nullable List<SlurmPartition> partitions;
    private @Nullable String user;

    public ShunterClient client() {
        client = client != null ? client : cluster.client();
        return client;
    }

    /** Null where the API names the owner. */
    public @Nullable String defaultOwner() {
        return cluster.api() != null ? null : user();
    }

    public String user() {
        if (user == null) {
            HttpShunterClient api = cluster.file() == null ? null : cluster.api();
            user = requireNonNullElse(api == null ? null : api.user(), System.getProperty("user.name"));
        }
        return user;
    }

    /** Those that the options user and me name. Tools ask by the login name, which a user's file need not have. */
    public List<String> owners(Options options) {
        List<String> logins =
                List.of(System.getProperty("user.name"), System.getenv().getOrDefault("USER", ""));
        List<String> owners = new ArrayList<>(options.has("me") ? List.of(user()) : List.of());
        options.list("user").forEach(name -> owners.add(logins.contains(name) ? user() : name));
        return owners;
    }

    /** The live pools that are open, by name. */
    public List<SlurmPartition> partitions() {
        if (partitions == null) {
            List<PoolInfo> pools = client().pools().stream()
                    .filter(pool -> pool.live() && pool.phase() == PoolInfo.Phase.OPEN)
                    .toList();
            String given = new PoolOption().nameOrNull();
            String usual = given != null
                    ? given
                    : PoolOption.usualAmong(pools.stream().map(PoolInfo::name).toList());
            partitions = pools.stream()
                    .map(pool -> SlurmPartition.of(pool, pool.name().equals(usual)))
                    .toList();
        }
        return partitions;
    }

    /** The partitions of these names, each under the name that it was asked for by. With no name, all. */
    public List<SlurmPartition> partitions(List<String> names) {
        return names.isEmpty()
                ? partitions()
                : names.stream()
                        .flatMap(name -> poolOf(name).map(pool -> pool.called(name)).stream())
                        .toList();
    }

    /** A pool's own name goes before another's partition of that name. */
    public Optional<SlurmPartition> poolOf(String partition) {
        return SlurmPartition.find(partitions(), partition);
    }

    @Override
    public void close() {
        if (client != null) {
            client.close();
        }
    }
}

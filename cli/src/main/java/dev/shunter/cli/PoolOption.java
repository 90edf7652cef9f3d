package dev.shunter.cli;

import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** For the commands that work on one pool. */
public final class PoolOption {
    private static final String VARIABLE = "SHUNTER_POOL";

    @Option(
            names = "--pool",
            paramLabel = "NAME",
            order = -2,
            description = "The pool to use. Default: the variable SHUNTER_POOL, or else main or the only open pool.")
    @Nullable
    String given;

    /** Throws {@link BadUsage} if neither the flag nor the variable names one. */
    public String name() {
        String pool = nameOrNull();
        if (pool == null) {
            throw new BadUsage("Missing required option: '--pool=NAME', or the variable " + VARIABLE
                    + "; or run 'shunter up' for a pool on this computer");
        }
        return Limits.checkName("the pool's name", pool);
    }

    /** The pool that the flag or the variable names, or else the usual one. Throws {@link BadUsage} if there is none. */
    public String name(ClusterOptions cluster) {
        return nameOrNull() != null ? name() : nameAmong(cluster.openPools());
    }

    /** For a command that names no pool, where these are open. Throws {@link BadUsage} if none is the usual one. */
    public String nameAmong(List<String> open) {
        String usual = usualAmong(open);
        if (usual == null && !open.isEmpty()) {
            throw new BadUsage("Missing required option: '--pool=NAME', or the variable " + VARIABLE
                    + "; the open pools are " + Text.list(open));
        }
        return usual != null ? usual : name();
    }

    /** The only open pool, or else that of {@code up}, or null. */
    public static @Nullable String usualAmong(List<String> open) {
        if (open.size() == 1) {
            return open.get(0);
        }
        return open.contains(UpFiles.POOL) ? UpFiles.POOL : null;
    }

    public @Nullable String nameOrNull(ClusterOptions cluster) {
        String pool = nameOrNull();
        return pool != null ? pool : usualAmong(cluster.openPools());
    }

    public @Nullable String nameOrNull() {
        String usual = System.getenv(VARIABLE);
        return given != null || usual == null || usual.isEmpty() ? given : usual;
    }

    /** By the flag alone. */
    public @Nullable String given() {
        return given;
    }

    /** Null for all pools. Workers have always set the variable for their jobs, and those must go on seeing all. */
    public @Nullable String filter() {
        return System.getenv("SHUNTER_JOB") != null ? given : nameOrNull();
    }
}

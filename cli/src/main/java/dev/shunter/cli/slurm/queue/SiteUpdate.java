package dev.shunter.cli.slurm.queue;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Listener;
import dev.shunter.api.pools.PoolRules;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.SlurmPartition;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Times;
import dev.shunter.schemas.Text;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** {@code scontrol update} for nodes and partitions. To drain a node in Slurm is to pause a worker here. */
final class SiteUpdate {
    /** By key, in small letters. Each is removed as it is read. */
    private final Map<String, String> settings = new TreeMap<>();

    private final Site site;

    SiteUpdate(List<String> words, Site site) {
        this.site = site;
        for (String word : words) {
            String[] parts = word.split("=", 2);
            settings.put(
                    parts[0].toLowerCase(Locale.ROOT).replaceFirst("^(node|partition)$", "$1name"),
                    parts.length > 1 ? parts[1] : "");
        }
    }

    static boolean isFor(List<String> words) {
        return words.stream().anyMatch(word -> word.matches("(?is)(node|nodename|partitionname)=.*"))
                && words.stream().noneMatch(word -> word.matches("(?is)job(id)?=.*"));
    }

    int run() {
        String nodes = settings.remove("nodename");
        if (nodes != null) {
            updateNodes(Lists.hosts(nodes));
        } else {
            updatePartition(requireNonNull(settings.remove("partitionname")));
        }
        return 0;
    }

    private void updateNodes(List<String> names) {
        String state = requireNonNullElse(settings.remove("state"), "").toUpperCase(Locale.ROOT);
        String reason = settings.remove("reason");
        refuseOthers("State and Reason");
        if (!state.matches("DRAIN|RESUME|UNDRAIN|IDLE")) {
            throw new SlurmError("give State=DRAIN or State=RESUME");
        }
        Map<String, List<String>> byPool = new TreeMap<>();
        site.partitions()
                .forEach(pool -> byPool.put(
                        pool.name(),
                        names.stream().filter(pool.nodeNames()::contains).toList()));
        byPool.values().removeIf(List::isEmpty);
        if (names.isEmpty()
                || !byPool.values().stream().flatMap(List::stream).toList().containsAll(names)) {
            throw SlurmError.alone("slurm_update error: Invalid node name specified");
        }
        byPool.forEach((pool, workers) -> {
            if (state.equals("DRAIN")) {
                site.client().pause(pool, workers, requireNonNullElse(reason, ""), null);
            } else {
                site.client().resume(pool, workers, Listener.NONE);
            }
        });
    }

    private void updatePartition(String name) {
        PoolRules change = new PoolRules(
                take("defaulttime", Times::limit),
                take("maxtime", Times::limit),
                take("defmempercpu", Sizes::read),
                null);
        refuseOthers("DefaultTime, MaxTime and DefMemPerCPU");
        SlurmPartition pool = site.poolOf(name)
                .orElseThrow(() -> SlurmError.alone("slurm_update error: Invalid partition name specified"));
        site.client().setRules(pool.name(), change);
    }

    private <T> @Nullable T take(String key, Function<String, T> reader) {
        String value = settings.remove(key);
        return value == null ? null : reader.apply(value);
    }

    private void refuseOthers(String taken) {
        if (!settings.isEmpty()) {
            throw new SlurmError("cannot update " + Text.list(settings.keySet()) + "; it takes " + taken);
        }
    }
}

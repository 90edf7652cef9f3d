package dev.shunter.worker.hardware;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The control group that this process is in, under either version of Linux's interface, and what that and those above it allow. */
final class OwnControlGroup {
    private final Path proc;

    /** The directory is /proc, or a stand-in. */
    OwnControlGroup(Path proc) {
        this.proc = proc;
    }

    /** The least limit, in bytes, or {@link Long#MAX_VALUE}. */
    long memory() {
        return Stream.concat(
                        lineage("").stream().map(group -> group.resolve("memory.max")),
                        lineage("memory").stream().map(group -> group.resolve("memory.limit_in_bytes")))
                .mapToLong(file -> KernelFiles.number(file, Long.MAX_VALUE))
                .min()
                .orElse(Long.MAX_VALUE);
    }

    /** The least quota, rounded up, or {@link Long#MAX_VALUE}. Java itself heeds only the innermost. */
    long cores() {
        return Stream.concat(
                        lineage("").stream().map(group -> KernelFiles.read(group.resolve("cpu.max"))),
                        lineage("cpu").stream()
                                .map(group -> KernelFiles.read(group.resolve("cpu.cfs_quota_us")) + " "
                                        + KernelFiles.read(group.resolve("cpu.cfs_period_us"))))
                .filter(quota -> quota.matches("[1-9]\\d{0,17} [1-9]\\d{0,17}"))
                .map(quota -> quota.split(" ", 2))
                .mapToLong(quota -> (Long.parseLong(quota[0]) - 1) / Long.parseLong(quota[1]) + 1)
                .min()
                .orElse(Long.MAX_VALUE);
    }

    /** Its directory under version 2, or null. */
    @Nullable
    Path unified() {
        return lineage("").stream().findFirst().orElse(null);
    }

    /** Its directory and those above it, for a controller of version 1, or with no name under version 2. */
    private List<Path> lineage(String controller) {
        for (String line : KernelFiles.read(proc.resolve("self/cgroup")).lines().toList()) {
            String[] fields = line.split(":", 3);
            if (fields.length == 3 && List.of(fields[1].split(",", -1)).contains(controller)) {
                return lineage(controller, Path.of(fields[2]));
            }
        }
        return List.of();
    }

    private List<Path> lineage(String controller, Path group) {
        for (String mount :
                KernelFiles.read(proc.resolve("self/mountinfo")).lines().toList()) {
            // The fourth field is the part of the tree that is mounted, which in a container is not its root.
            List<String> fields = List.of(mount.split(" ", -1));
            int type = fields.indexOf("-") + 1;
            if (type > 5
                    && type + 2 < fields.size()
                    && fields.get(type).equals(controller.isEmpty() ? "cgroup2" : "cgroup")
                    && (controller.isEmpty()
                            || List.of(fields.get(type + 2).split(",", -1)).contains(controller))
                    && group.startsWith(fields.get(3))) {
                Path top = Path.of(fields.get(4));
                Path own = top.resolve(Path.of(fields.get(3)).relativize(group)).normalize();
                return Stream.iterate(own, each -> each != null && each.startsWith(top), Path::getParent)
                        .toList();
            }
        }
        return List.of();
    }
}

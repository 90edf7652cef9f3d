package dev.shunter.worker.hardware;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.schemas.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks the vendors' programs which GPUs a computer has. */
final class GpuTools {
    record Found(List<String> ids, boolean amd) {}

    /** Each GPU has lines that match, and where the pattern has a group, that is the same on all of them. */
    private record Tool(List<String> command, String line) {}

    private static final Logger LOG = LoggerFactory.getLogger(GpuTools.class);
    private static final long PATIENCE_SECONDS = 30;
    private static final Pattern NVIDIA = Pattern.compile("(?m)^(GPU \\d+:|\\s+MIG ).*\\(UUID: ([^)\\s]+)\\)");

    /** rocminfo goes first, since in a container it alone leaves out those that cannot be opened. */
    private static final List<Tool> AMD = List.of(
            new Tool(List.of("rocminfo"), "^\\s*Device Type:\\s+GPU\\b"),
            new Tool(List.of("amd-smi", "list"), "^GPU: (\\d+)"),
            new Tool(List.of("rocm-smi", "--showid"), "^GPU\\[(\\d+)]"));

    private GpuTools() {}

    /** Null if none of them is on the PATH. */
    static @Nullable Found ask(Map<String, String> variables) {
        String nvidia = run(List.of("nvidia-smi", "-L"), variables);
        Found found = nvidia == null ? null : new Found(nvidia(nvidia), false);
        for (Tool tool : found == null || found.ids.isEmpty() ? AMD : List.<Tool>of()) {
            String said = run(tool.command, variables);
            if (said != null) {
                long count = Pattern.compile(tool.line, Pattern.MULTILINE)
                        .matcher(said)
                        .results()
                        .map(line -> line.groupCount() == 0 ? "at " + line.start() : line.group(1))
                        .distinct()
                        .count();
                return new Found(Gpus.numbers((int) count), true);
            }
        }
        return found;
    }

    /** By number, which more programs understand. But a GPU that is split stands for its instances, which have only UUIDs. */
    private static List<String> nvidia(String listing) {
        List<String> ids = new ArrayList<>();
        boolean split = false;
        for (MatchResult line : NVIDIA.matcher(listing).results().toList()) {
            boolean instance = !line.group(1).startsWith("GPU");
            if (instance && !ids.isEmpty() && ids.get(ids.size() - 1).startsWith("GPU-")) {
                ids.remove(ids.size() - 1);
            }
            ids.add(line.group(2));
            split |= instance;
        }
        return split ? ids : Gpus.numbers(ids.size());
    }

    /** Null if there is no such program, and empty if it fails. */
    private static @Nullable String run(List<String> command, Map<String, String> variables) {
        Path program = Programs.onPath(command.get(0), variables.get("PATH"));
        if (program == null) {
            return null;
        }
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(
                                Stream.of(program.toString()), command.stream().skip(1))
                        .toList())
                .redirectErrorStream(true);
        builder.environment().keySet().removeIf(Gpus::isList);
        String trouble;
        try {
            Process process = builder.start();
            try {
                process.getOutputStream().close();
                FutureTask<byte[]> output =
                        new FutureTask<>(() -> process.getInputStream().readNBytes(16 << 20));
                Thread reader = new Thread(output, "gpus");
                reader.setDaemon(true);
                reader.start();
                String said = new String(output.get(PATIENCE_SECONDS, TimeUnit.SECONDS), UTF_8);
                if (process.waitFor(1, TimeUnit.SECONDS) && process.exitValue() == 0) {
                    return said;
                }
                trouble = "it failed: "
                        + Text.excerpt(said.strip().lines().findFirst().orElse(""));
            } finally {
                process.destroyForcibly();
            }
        } catch (TimeoutException e) {
            trouble = "it gave no answer in " + PATIENCE_SECONDS + " s";
        } catch (IOException | ExecutionException e) {
            trouble = String.valueOf(e.getMessage());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return "";
        }
        LOG.warn("Counting no GPUs from {}, since {}", command.get(0), Text.printable(trouble));
        return "";
    }
}

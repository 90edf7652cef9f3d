package dev.shunter.worker.hardware;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.launch.VariableNames;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The GPUs that a worker has, and the variables that show a job only its own.
 *
 * @param ids as the vendor's variable takes them. The instances of split cards come first
 * @param order for NVIDIA's, what their numbers go by. A job that changed it would see another's
 */
public record Gpus(List<String> ids, boolean amd, String order) {
    public static final Gpus NONE = new Gpus(List.of(), false, "");

    public static final String CUDA = "CUDA_VISIBLE_DEVICES";

    private static final String HIP = "HIP_VISIBLE_DEVICES";
    private static final String ROCR = "ROCR_VISIBLE_DEVICES";
    private static final String ORDER = "CUDA_DEVICE_ORDER";

    /** Whether a worker's variable of this name says which GPUs it may use. */
    public static boolean isList(@Nullable String variable) {
        return CUDA.equals(variable) || HIP.equals(variable) || ROCR.equals(variable);
    }

    /**
     * Throws {@link IllegalArgumentException} if there are fewer than are wanted.
     *
     * @param wanted null for all that can be found
     * @param inherited the worker's variables
     */
    public static Gpus find(@Nullable Integer wanted, Map<String, String> inherited) {
        if (wanted != null && wanted == 0) {
            return NONE;
        }
        GpuTools.Found found = GpuTools.ask(inherited);
        boolean amd = found != null ? found.amd() : inherited.containsKey(ROCR) || inherited.containsKey(HIP);
        List<String> ids = found == null ? null : found.ids();
        String limit = amd && inherited.containsKey(HIP) ? HIP : CUDA;
        List<String> listed = entries(inherited.get(limit));
        List<String> outer = amd ? entries(inherited.get(ROCR)) : null;
        ids = outer == null ? ids : within(ids, outer);
        if (listed != null) {
            // AMD's other variables count within what ROCR_VISIBLE_DEVICES leaves.
            ids = outer == null ? within(ids, listed) : pick(requireNonNull(ids), listed);
        }
        if (ids == null) {
            ids = numbers(requireNonNullElse(wanted, 0));
        } else if (wanted != null && wanted > ids.size()) {
            String variable = listed != null ? limit : ROCR;
            throw new IllegalArgumentException("--gpus is " + wanted + ", and "
                    + (listed == null && outer == null ? "this computer has " : variable + " leaves this worker ")
                    + ids.size());
        }
        return new Gpus(
                ids.stream()
                        .limit(requireNonNullElse(wanted, ids.size()))
                        .sorted(Comparator.comparing(id -> !isInstance(id)))
                        .toList(),
                amd,
                inherited.getOrDefault(ORDER, listed == null ? "PCI_BUS_ID" : "FASTEST_FIRST"));
    }

    /** Those of a list that name a device. Null if the list leaves nothing out. */
    public static @Nullable List<String> entries(@Nullable String list) {
        // NVIDIA's containers say "all", and CUDA reads no further than an entry that names no device.
        return list == null || list.strip().equals("all")
                ? null
                : Stream.of(list.split(","))
                        .map(String::strip)
                        .takeWhile(entry -> !entry.matches("|-\\d+|none|void|NoDevFiles"))
                        .toList();
    }

    /** The list, as far as it names GPUs that are there. With no tool to ask, it is believed. */
    private static List<String> within(@Nullable List<String> found, List<String> listed) {
        return listed.stream()
                .takeWhile(id -> found == null
                        || (id.matches("\\d{1,9}")
                                ? Integer.parseInt(id) < found.size()
                                : !found.isEmpty() && id.matches("(GPU|MIG)-.+")))
                .distinct()
                .toList();
    }

    private static List<String> pick(List<String> ids, List<String> places) {
        return within(ids, places).stream()
                .map(place -> place.matches("\\d+") ? ids.get(Integer.parseInt(place)) : place)
                .toList();
    }

    static List<String> numbers(int count) {
        return IntStream.range(0, count).mapToObj(Integer::toString).toList();
    }

    private static boolean isInstance(String id) {
        return id.startsWith("MIG-");
    }

    public boolean hasInstances() {
        return ids.stream().anyMatch(Gpus::isInstance);
    }

    public int count() {
        return ids.size();
    }

    /** For a job that holds those at these places. None if the worker counts no GPUs. */
    public Map<String, String> variablesFor(List<Integer> held) {
        if (ids.isEmpty()) {
            return Map.of();
        }
        String own = held.stream().map(ids::get).collect(Collectors.joining(","));
        String all = String.join(",", numbers(held.size()));
        return amd
                ? Map.of(ROCR, own, HIP, all, CUDA, all, "GPU_DEVICE_ORDINAL", all, VariableNames.GPUS, own)
                : Map.of(CUDA, own, ORDER, order, VariableNames.GPUS, own);
    }
}

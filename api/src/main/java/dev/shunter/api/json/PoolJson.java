package dev.shunter.api.json;

import dev.shunter.api.pools.Estimate;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.api.pools.PoolOptions;
import dev.shunter.api.pools.Sharing;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Pools, their settings and their estimates, each value's writer above its reader. */
public final class PoolJson {

    private PoolJson() {}

    public static Map<String, @Nullable Object> of(PoolOptions options) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("policy", options.policy());
        json.put("c", options.c());
        json.put("lease", options.lease());
        json.put("max_jobs", options.maxJobs());
        json.put("oldest_share", options.oldestShare());
        json.put("fair_share", options.fairShare());
        json.put("stop_cost", options.stopCost());
        return json;
    }

    public static PoolOptions options(JsonObject json) {
        return PoolOptions.builder()
                .policy(json.textOrNull("policy"))
                .c(json.textOrNull("c"))
                .lease(json.orNull("lease", JsonObject::duration))
                .maxJobs(json.orNull("max_jobs", JsonObject::integer))
                .oldestShare(json.orNull("oldest_share", JsonObject::real))
                .stopCost(json.orNull("stop_cost", JsonObject::duration))
                .fairShare(json.orNull("fair_share", JsonObject::flag))
                .build();
    }

    public static Map<String, @Nullable Object> of(Sharing change) {
        Double share = change.share();
        if (share != null && !Double.isFinite(share)) {
            throw new IllegalArgumentException("the share is not a number");
        }
        return JsonText.object(
                "fair_share", change.fairShare(), "owner", change.owner(), "share", share, "cap", change.cap());
    }

    public static Sharing sharing(JsonObject json) {
        return Sharing.builder()
                .fairShare(json.orNull("fair_share", JsonObject::flag))
                .owner(json.textOrNull("owner"))
                .share(json.orNull("share", JsonObject::real))
                .cap(json.orNull("cap", JsonObject::integer))
                .build();
    }

    public static Map<String, @Nullable Object> of(PoolInfo pool) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("pool", pool.name());
        json.put("live", pool.live());
        json.put("policy", pool.policy());
        json.put("phase", pool.phase());
        json.put("jobs", of(pool.jobs()));
        json.put("machine_count", pool.machineCount());
        json.put("machines", pool.machines().stream().map(PoolJson::of).toList());
        json.put("workers", pool.workers().stream().map(PoolJson::of).toList());
        json.put("lacks", pool.lacks());
        json.put("fair_share", pool.fairShare());
        json.put("owners", pool.owners().stream().map(PoolJson::of).toList());
        json.put("resources", pool.resources().stream().map(PoolJson::of).toList());
        json.put("record", new JsonText.Raw(pool.json()));
        return json;
    }

    public static PoolInfo pool(JsonObject json) {
        return new PoolInfo(
                json.text("pool"),
                json.flag("live"),
                json.text("policy"),
                json.constant("phase", PoolInfo.Phase.values()),
                jobs(json.object("jobs")),
                json.count("machine_count"),
                json.objects("machines", PoolJson::machine),
                json.objects("workers", PoolJson::worker),
                json.texts("lacks"),
                json.flag("fair_share"),
                json.objects("owners", PoolJson::owner),
                json.objects("resources", PoolJson::resources),
                json.record());
    }

    private static Object of(PoolInfo.Resources worker) {
        return JsonText.object(
                "worker",
                worker.worker(),
                "class",
                worker.machineClass(),
                "slots",
                worker.slots(),
                "total",
                worker.total(),
                "held",
                worker.held());
    }

    private static PoolInfo.Resources resources(JsonObject json) {
        return new PoolInfo.Resources(
                json.text("worker"),
                json.text("class"),
                json.integer("slots"),
                json.counts("total"),
                json.counts("held"));
    }

    private static Object of(PoolInfo.Owner owner) {
        return JsonText.object(
                "owner",
                owner.name(),
                "share",
                owner.share(),
                "cap",
                owner.cap(),
                "slots",
                owner.slots(),
                "running",
                owner.running(),
                "waiting",
                owner.waiting());
    }

    private static PoolInfo.Owner owner(JsonObject json) {
        return new PoolInfo.Owner(
                json.textOrNull("owner"),
                json.real("share"),
                json.orNull("cap", JsonObject::integer),
                json.integer("slots"),
                json.integer("running"),
                json.integer("waiting"));
    }

    private static Object of(PoolInfo.Jobs jobs) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("running", jobs.running());
        json.put("queued", jobs.queued());
        json.put("held", jobs.held());
        json.put("succeeded", jobs.succeeded());
        json.put("failed", jobs.failed());
        json.put("cancelled", jobs.cancelled());
        return json;
    }

    private static PoolInfo.Jobs jobs(JsonObject json) {
        return new PoolInfo.Jobs(
                json.count("running"),
                json.count("queued"),
                json.count("held"),
                json.count("succeeded"),
                json.count("failed"),
                json.count("cancelled"));
    }

    private static Object of(PoolInfo.Machine machine) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("name", machine.name());
        json.put("class", machine.machineClass());
        json.put("state", machine.state());
        json.put("queued", machine.queued());
        json.put("job", machine.job());
        return json;
    }

    private static PoolInfo.Machine machine(JsonObject json) {
        return new PoolInfo.Machine(
                json.text("name"),
                json.text("class"),
                json.text("state"),
                json.integer("queued"),
                json.textOrNull("job"));
    }

    private static Object of(PoolInfo.Worker worker) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("name", worker.name());
        json.put("state", worker.state());
        json.put("succeeded", worker.succeeded());
        json.put("failed", worker.failed());
        json.put("reason", worker.reason());
        json.put("next_try", worker.nextTry());
        return json;
    }

    private static PoolInfo.Worker worker(JsonObject json) {
        return new PoolInfo.Worker(
                json.text("name"),
                json.text("state"),
                json.count("succeeded"),
                json.count("failed"),
                json.textOrNull("reason"),
                json.orNull("next_try", JsonObject::duration));
    }

    public static Map<String, @Nullable Object> of(Estimate estimate) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("kind", estimate.kind());
        json.put("owner", estimate.owner());
        json.put(
                "classes",
                estimate.classes().stream()
                        .map(on -> JsonText.object(
                                "class", on.machineClass(), "time_per_unit", on.secondsPerUnit(), "runs", on.runs()))
                        .toList());
        Estimate.Usage use = estimate.usage();
        json.put(
                "usage",
                use == null
                        ? null
                        : JsonText.object(
                                "slots",
                                use.slots(),
                                "memory",
                                use.memory(),
                                "peak_cores",
                                use.peakCores(),
                                "peak_memory",
                                use.peakMemory()));
        json.put("record", new JsonText.Raw(estimate.json()));
        return json;
    }

    public static Estimate estimate(JsonObject json) {
        return new Estimate(
                json.textOrNull("kind"),
                json.textOrNull("owner"),
                json.objects(
                        "classes",
                        on -> new Estimate.OnClass(on.text("class"), on.real("time_per_unit"), on.count("runs"))),
                json.objectOrNull(
                        "usage",
                        use -> new Estimate.Usage(
                                use.integer("slots"),
                                use.orNull("memory", JsonObject::count),
                                use.real("peak_cores"),
                                use.orNull("peak_memory", JsonObject::count))),
                json.record());
    }
}

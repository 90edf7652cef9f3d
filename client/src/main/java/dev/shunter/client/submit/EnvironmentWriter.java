package dev.shunter.client.submit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Submission;
import dev.shunter.api.jobs.Launch;
import dev.shunter.api.jobs.Origin;
import dev.shunter.api.stream.StreamKey;
import dev.shunter.client.Conversation;
import dev.shunter.kafka.Cluster;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.schemas.Environment;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a submission's jobs their origin and their user, and writes what they keep secret to the environments topic: once for all
 * the jobs that share it.
 */
final class EnvironmentWriter {

    /** Linux's limit for a name, an equals sign and a value. */
    private static final int ONE_VARIABLE_BYTES = (128 << 10) - 1;

    private record Secrets(
            String pool,
            Map<String, String> variables,
            Map<String, String> patterns,
            @Nullable String script) {}

    private final List<JobSubmission> jobs;
    private final @Nullable Origin origin;
    private final Map<String, String> common = new HashMap<>();
    private final Map<Secrets, List<JobSubmission>> sharing = new LinkedHashMap<>();

    /** The records are the submission's jobs, in order. Throws {@link IllegalArgumentException} if anything is past its limit. */
    EnvironmentWriter(Submission submission, List<JobSubmission> jobs, @Nullable String user) {
        this.jobs = jobs;
        this.origin = submission.origin();
        if (origin != null) {
            Optional.ofNullable(origin.directory())
                    .ifPresent(path -> common.put(LaunchSettings.ORIGIN + LaunchSettings.DIRECTORY, path));
            Optional.ofNullable(origin.umask())
                    .ifPresent(mask ->
                            common.put(LaunchSettings.ORIGIN + LaunchSettings.UMASK, Integer.toOctalString(mask)));
            if (origin.separateStreams()) {
                common.put(LaunchSettings.SEPARATE_STREAMS, streamsOf(origin));
            }
            new LaunchSettings(common).check();
        }
        if (user != null) {
            common.put(LaunchSettings.USER, user);
        }
        for (int i = 0; i < jobs.size(); i++) {
            Launch launch = submission.jobs().get(i).launch();
            if (inherited() != null
                    || !launch.variables().isEmpty()
                    || !launch.patterns().isEmpty()
                    || launch.script() != null) {
                sharing.computeIfAbsent(
                                new Secrets(
                                        jobs.get(i).getPool(), launch.variables(), launch.patterns(), launch.script()),
                                unused -> new ArrayList<>())
                        .add(jobs.get(i));
            }
        }
        for (Secrets secrets : sharing.keySet()) {
            secrets.patterns.forEach(
                    (name, value) -> LaunchSettings.checkPattern("the variable " + Text.excerpt(name), value));
            check(
                    Stream.concat(variablesOf(secrets).entrySet().stream(), secrets.patterns.entrySet().stream())
                            .toList(),
                    secrets.script);
        }
    }

    private static String streamsOf(Origin origin) {
        StreamKey key = origin.variables() == null
                ? null
                : StreamKey.parse(origin.variables().get(StreamKey.VARIABLE));
        if (key == null) {
            return "";
        }
        return key.input().isGiven() ? LaunchSettings.LIVE_WITH_INPUT : LaunchSettings.LIVE;
    }

    private @Nullable Map<String, String> inherited() {
        return origin == null ? null : origin.variables();
    }

    private Map<String, String> variablesOf(Secrets secrets) {
        Map<String, String> variables = new TreeMap<>(requireNonNullElse(inherited(), Map.of()));
        variables.putAll(secrets.variables);
        return variables;
    }

    private static void check(List<Map.Entry<String, String>> variables, @Nullable String script) {
        long all = 0;
        for (Map.Entry<String, String> variable : variables) {
            String name = Text.excerpt(variable.getKey());
            int bytes = (variable.getKey() + "=" + variable.getValue()).getBytes(UTF_8).length;
            if (!Origin.isName(variable.getKey()) && !Origin.isFunction(variable.getKey())) {
                throw new IllegalArgumentException("'" + name
                        + "' is not a variable's name: letters, digits and underscores, with no digit first");
            } else if (bytes > ONE_VARIABLE_BYTES || variable.getValue().indexOf('\0') >= 0) {
                throw new IllegalArgumentException("the variable " + name + " must be under 128 KiB, with no NUL");
            }
            // With room for the two lengths.
            all += bytes + 4;
        }
        if (all > Launch.VARIABLE_BYTES) {
            throw new IllegalArgumentException("the variables come to " + all + " bytes, and the limit is "
                    + Launch.VARIABLE_BYTES + "; unset some, or give --no-env");
        }
        if (script != null && (script.getBytes(UTF_8).length > Launch.SCRIPT_BYTES || script.indexOf('\0') >= 0)) {
            throw new IllegalArgumentException("a script must be text of at most " + Launch.SCRIPT_BYTES + " bytes");
        }
    }

    /** Changes the jobs' records. */
    void write(Cluster cluster, Conversation conversation) {
        if (common.isEmpty() && sharing.isEmpty()) {
            return;
        }
        cluster.probe().requireWritable(Topic.ENVIRONMENTS);
        IdentityHashMap<JobSubmission, String> references = new IdentityHashMap<>();
        sharing.forEach((secrets, users) -> {
            Environment environment = new Environment(
                    secrets.pool,
                    UUID.randomUUID().toString().replace("-", ""),
                    users.size() == 1 ? users.get(0).getJob() : null,
                    variablesOf(secrets),
                    inherited() != null,
                    secrets.script,
                    secrets.patterns);
            String reference =
                    new LaunchSettings.Reference(environment.getId(), conversation.keep(environment)).toString();
            users.forEach(job -> references.put(job, reference));
        });
        Map<Map<String, String>, Map<String, String>> alike = new HashMap<>();
        for (JobSubmission job : jobs) {
            Map<String, String> settings = new TreeMap<>(job.getLaunch());
            settings.putAll(common);
            settings.compute(LaunchSettings.ENVIRONMENT, (unused, none) -> references.get(job));
            job.setLaunch(alike.computeIfAbsent(settings, first -> first));
        }
    }
}

package dev.shunter.cli.testing;

import java.util.Map;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** Refuses topic settings as hosted services do. A topic's prefix says which service's rules hold for it. */
public final class HostedPolicy implements CreateTopicPolicy {
    @Override
    public void validate(RequestMetadata request) {
        request.configs().forEach((key, value) -> {
            if (!allows(request.topic().split("[.-]", 2)[0], key, value)) {
                throw new PolicyViolationException("Not allowed by this plan");
            }
        });
    }

    private static boolean allows(String service, String key, String value) {
        boolean sized = !key.equals("max.message.bytes") || Long.parseLong(value) <= 8 << 20;
        return switch (service) {
            case "cloud" ->
                sized
                        && switch (key) {
                            case "segment.bytes" -> Long.parseLong(value) >= 50 << 20;
                            case "segment.ms" -> Long.parseLong(value) >= 14_400_000;
                            default -> !key.equals("unclean.leader.election.enable");
                        };
            case "serverless" ->
                sized && !key.matches("segment\\..*|min\\.insync\\.replicas|unclean\\..*|min\\.compaction\\.lag\\.ms");
            case "strict" -> key.equals("retention.ms") || (key.equals("cleanup.policy") && !value.contains(","));
            default -> true;
        };
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
}

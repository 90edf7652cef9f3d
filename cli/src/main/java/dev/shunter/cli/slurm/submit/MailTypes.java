package dev.shunter.cli.slurm.submit;

import dev.shunter.cli.slurm.text.Options;
import dev.shunter.launch.NotifySettings;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Reads {@code --mail-type}. */
final class MailTypes {
    private static final Map<String, List<String>> EVENTS = Map.of(
            "NONE", List.of(),
            "BEGIN", List.of(NotifySettings.BEGIN),
            "END", List.of(NotifySettings.END),
            "FAIL", List.of(NotifySettings.FAIL),
            "ALL", List.of(NotifySettings.BEGIN, NotifySettings.END, NotifySettings.FAIL));

    private MailTypes() {}

    private static Stream<String> typesIn(Options options) {
        return options.list("mail-type").stream().map(type -> type.toUpperCase(Locale.ROOT));
    }

    static List<String> events(Options options) {
        return typesIn(options)
                .flatMap(type -> EVENTS.getOrDefault(type, List.of()).stream())
                .distinct()
                .toList();
    }

    /** Those that Shunter has no notice for, such as REQUEUE. */
    static List<String> ignored(Options options) {
        return typesIn(options).filter(type -> !EVENTS.containsKey(type)).toList();
    }
}

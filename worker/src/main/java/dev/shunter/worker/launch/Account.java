package dev.shunter.worker.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.schemas.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A person's account on this computer. */
record Account(String name, long id, long group, String home, String shell) {
    static final String LOGIN_PATH = "/usr/local/bin:/usr/bin:/bin";

    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_][A-Za-z0-9_.@$-]*");
    private static final Pattern FIRST_ID = Pattern.compile("(?m)^\\s*UID_MIN\\s+(\\d{1,9})\\s*$");
    private static final Set<Long> NOBODY = Set.of(65_534L, 65_535L, 4_294_967_294L, 4_294_967_295L);
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** The name service is asked afresh each time, so an account that has been removed runs nothing more. */
    static Account named(@Nullable String name, String host) throws CannotStart, IOException, InterruptedException {
        if (name == null) {
            throw new CannotStart(
                    "the worker on " + host
                            + " runs jobs as their users, and the API has proved none for this one; submit it through the API of 'shunter serve --listen'");
        }
        String[] fields = NAME.matcher(name).matches() ? lookUp(name).split(":", -1) : new String[0];
        // A name of digits would be taken for an id.
        if (fields.length != 7 || !fields[0].equals(name)) {
            throw new CannotStart(host + " knows no user '" + Text.excerpt(name) + "'");
        }
        long id = Long.parseLong(fields[2]);
        if (isSystems(id)) {
            throw new CannotStart("'" + name + "' is root or a system account on " + host + ", and no job runs as one");
        }
        return new Account(name, id, Long.parseLong(fields[3]), fields[5], fields[6]);
    }

    private static String lookUp(String name) throws IOException, InterruptedException {
        Process getent = new ProcessBuilder("getent", "passwd", name)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try (InputStream out = getent.getInputStream()) {
            if (!getent.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
                throw new IOException("the name service does not answer");
            }
            return new String(out.readAllBytes(), UTF_8).strip();
        } finally {
            getent.destroyForcibly();
        }
    }

    static boolean isSystems(long id) throws IOException {
        Path rules = Path.of("/etc/login.defs");
        Matcher first =
                FIRST_ID.matcher(Files.isReadable(rules) ? Files.readString(rules, StandardCharsets.ISO_8859_1) : "");
        return id == 0 || NOBODY.contains(id) || id < (first.find() ? Long.parseLong(first.group(1)) : 1000);
    }

    /** The options with which setpriv becomes this user, for good. */
    List<String> switchOptions() {
        return List.of("--reuid=" + id, "--regid=" + group, "--init-groups");
    }

    /** What a login would begin with. */
    Map<String, String> variables() {
        return Map.of(
                "HOME",
                home,
                "USER",
                name,
                "LOGNAME",
                name,
                "SHELL",
                shell.isEmpty() ? "/bin/sh" : shell,
                "PATH",
                LOGIN_PATH);
    }
}

package dev.shunter.broker;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.host.PrivateFiles;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.schemas.Text;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/**
 * The people who may use the API. Each has a file to take away, with a token, and an entry among the secrets with that token's hash.
 * Nothing is held in memory, so a change is in force at once, for every API on this directory.
 */
public final class Users {
    private static final Pattern NAME = Pattern.compile("\\w[\\w.@-]{0,63}");
    private static final String ADMINISTRATOR = "administrator";

    public record User(String name, boolean administrator) {}

    private final Path files;
    private final Path entries;

    /** An empty file for each name that has been removed, since an account on this computer needs no entry. */
    private final Path removed;

    /** The lines that all the users' files share. */
    private final Path common;

    Users(Path files, Path secrets) {
        this.files = files;
        this.entries = secrets.resolve("users");
        this.removed = secrets.resolve("removed");
        this.common = secrets.resolve("api");
    }

    /** Whether an API has ever listened for them. */
    public boolean hasApi() {
        return Files.exists(common);
    }

    public Path fileOf(String name) {
        return files.resolve(name + ".properties");
    }

    /** Throws {@link IllegalArgumentException} for a name that is unfit or in use. */
    public void add(User user) throws IOException {
        String name = user.name;
        if (!NAME.matcher(name).matches() || name.equals(Role.SUBMITTER.user())) {
            throw new IllegalArgumentException(
                    "'" + Text.excerpt(name)
                            + "' cannot be a user's name; that has up to 64 letters, digits and _ . @ -, begins with none of the last three, and is not 'submitter'");
        } else if (named(name) != null) {
            throw new IllegalArgumentException(
                    "there is a user '" + name + "' already; for a new token, remove the user first");
        }
        // The name in front says which entry to check the token against.
        String token = name + "." + Access.randomPassword();
        writeFile(name, token);
        PrivateFiles.write(
                entries.resolve(name),
                DigestUtils.sha256Hex(token) + (user.administrator ? " " + ADMINISTRATOR : "") + "\n");
        readmit(name);
    }

    /** Lets an account on this computer in again. Returns false if it had not been removed. */
    public boolean readmit(String name) throws IOException {
        return wasRemoved(name) && Files.deleteIfExists(removed.resolve(name));
    }

    /** The names of the accounts on this computer that are shut out, in order. */
    public List<String> removed() throws IOException {
        List<String> accounts = new ArrayList<>();
        for (String name :
                new TreeSet<>(List.of(requireNonNullElse(removed.toFile().list(), new String[0])))) {
            if (isAccount(name)) {
                accounts.add(name);
            }
        }
        return accounts;
    }

    /** Returns false if that is the name of neither a user nor an account on this computer. */
    public boolean remove(String name) throws IOException {
        if (named(name) == null && !(NAME.matcher(name).matches() && isAccount(name))) {
            return false;
        }
        PrivateFiles.write(removed.resolve(name), "");
        Files.deleteIfExists(entries.resolve(name));
        Files.deleteIfExists(fileOf(name));
        return true;
    }

    private static boolean isAccount(String name) throws IOException {
        try {
            FileSystems.getDefault().getUserPrincipalLookupService().lookupPrincipalByName(name);
            return true;
        } catch (UserPrincipalNotFoundException e) {
            return false;
        }
    }

    boolean wasRemoved(String name) {
        return NAME.matcher(name).matches() && Files.exists(removed.resolve(name));
    }

    /** By name. */
    public List<User> list() throws IOException {
        try (Stream<Path> all = Files.exists(entries) ? Files.list(entries) : Stream.of()) {
            return all.sorted()
                    .flatMap(entry -> Stream.ofNullable(named(String.valueOf(entry.getFileName()))))
                    .toList();
        }
    }

    public @Nullable User named(String name) {
        List<String> entry = entryOf(name);
        return entry.isEmpty() ? null : new User(name, entry.contains(ADMINISTRATOR));
    }

    public @Nullable User withToken(String token) {
        String name = token.substring(0, Math.max(0, token.lastIndexOf('.')));
        List<String> entry = entryOf(name);
        return !entry.isEmpty()
                        && MessageDigest.isEqual(
                                entry.get(0).getBytes(UTF_8),
                                DigestUtils.sha256Hex(token).getBytes(UTF_8))
                ? new User(name, entry.contains(ADMINISTRATOR))
                : null;
    }

    private List<String> entryOf(String name) {
        try {
            return NAME.matcher(name).matches() && !wasRemoved(name)
                    ? List.of(Files.readString(entries.resolve(name), ISO_8859_1)
                            .strip()
                            .split(" "))
                    : List.of();
        } catch (NoSuchFileException e) {
            return List.of();
        } catch (IOException e) {
            throw new IllegalStateException("cannot read " + entries.resolve(name), e);
        }
    }

    /** The files that are still here get the address and the certificate too. */
    void announce(String url, String authority) throws IOException {
        String lines = HttpShunterClient.URL + "=" + url + "\n" + HttpShunterClient.AUTHORITY + "="
                + authority.replace("\n", "\\n") + "\n";
        if (hasApi() && Files.readString(common).equals(lines)) {
            return;
        }
        PrivateFiles.write(common, lines);
        for (User user : list()) {
            String token = Files.exists(fileOf(user.name))
                    ? KafkaSettings.load(fileOf(user.name), Map.of()).all().get(HttpShunterClient.TOKEN)
                    : null;
            if (token != null) {
                writeFile(user.name, token);
            }
        }
    }

    private void writeFile(String name, String token) throws IOException {
        PrivateFiles.write(
                fileOf(name),
                "# For 'shunter --config', as the user " + name + ". It holds a token.\n" + HttpShunterClient.TOKEN
                        + "=" + token + "\n" + Files.readString(common));
    }
}

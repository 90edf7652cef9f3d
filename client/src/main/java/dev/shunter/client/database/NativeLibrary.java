package dev.shunter.client.database;

import dev.shunter.host.PrivateFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.sqlite.SQLiteJDBCLoader;
import org.sqlite.util.LibraryLoaderUtil;

/** Unpacks SQLite's library once. Its driver would do so at every start, in the temporary directory, and leave a copy at each kill. */
final class NativeLibrary {
    private static boolean chosen;

    private NativeLibrary() {}

    static synchronized void load(Path directory) throws IOException {
        if (chosen) {
            return;
        }
        Path file = directory.resolve("sqlite-" + SQLiteJDBCLoader.getVersion() + "-" + System.getProperty("os.arch"));
        if (!Files.exists(file)) {
            Path partial = PrivateFiles.partial(file);
            try (InputStream library = SQLiteJDBCLoader.class.getResourceAsStream(
                    LibraryLoaderUtil.getNativeLibResourcePath() + "/" + LibraryLoaderUtil.getNativeLibName())) {
                if (library == null) {
                    throw new IOException("SQLite has no library for this system");
                }
                Files.write(partial, library.readAllBytes(), StandardOpenOption.WRITE, StandardOpenOption.SYNC);
            }
            PrivateFiles.replace(partial, file);
        }
        System.setProperty("org.sqlite.lib.path", directory.toString());
        System.setProperty("org.sqlite.lib.name", file.getFileName().toString());
        chosen = true;
    }
}

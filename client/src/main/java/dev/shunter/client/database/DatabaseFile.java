package dev.shunter.client.database;

import static java.util.Objects.requireNonNull;

import dev.shunter.avro.ReleasedSchemas;
import dev.shunter.host.PrivateFiles;
import dev.shunter.kafka.ClusterException;
import dev.shunter.text.FileFaults;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;
import org.sqlite.SQLiteOpenMode;

/** The database on the disk: it is made, brought to this release's version, and put aside if it is damaged. */
final class DatabaseFile {
    /** Each version has a script of its number, which makes it from the one before. */
    static final int VERSION = 1;

    private static final Logger LOG = LoggerFactory.getLogger(DatabaseFile.class);

    /** Several processes may share the file, and each holds it for one batch at a time. */
    private static final int BUSY_MILLIS = 60_000;

    /** Ids come in no order, so one batch changes pages all over three indexes. A smaller cache would write each page many times. */
    private static final int WRITERS_CACHE_KIB = 64 << 10;

    private static final long LOG_BYTES_KEPT = 16 << 20;

    private final Path path;
    private @Nullable Object identity;

    DatabaseFile(Path path) {
        this.path = path.toAbsolutePath();
    }

    Path path() {
        return path;
    }

    /** Makes the file if it is missing. */
    Sql openToWrite() {
        create();
        SQLiteConfig config = config();
        config.setJournalMode(SQLiteConfig.JournalMode.WAL);
        // A power cut can then undo the last commits, and no more. Their records are read from the topics again.
        config.setSynchronous(SQLiteConfig.SynchronousMode.NORMAL);
        config.setTransactionMode(SQLiteConfig.TransactionMode.IMMEDIATE);
        // Or a REPLACE would not fire the trigger for the row that it deletes.
        config.enableRecursiveTriggers(true);
        config.setCacheSize(-WRITERS_CACHE_KIB);
        config.setPragma(SQLiteConfig.Pragma.JOURNAL_SIZE_LIMIT, Long.toString(LOG_BYTES_KEPT));
        Sql sql = connect(config);
        try {
            if (sql.number("PRAGMA user_version") != VERSION) {
                sql.inTransaction(() -> migrate(sql));
            }
            return sql;
        } catch (RuntimeException e) {
            sql.close();
            throw e;
        }
    }

    Sql openToRead() {
        return connect(config());
    }

    private static SQLiteConfig config() {
        SQLiteConfig config = new SQLiteConfig();
        config.resetOpenMode(SQLiteOpenMode.CREATE);
        config.setBusyTimeout(BUSY_MILLIS);
        config.setGetGeneratedKeys(false);
        return config;
    }

    private Sql connect(SQLiteConfig config) {
        try {
            // As a URI, so that a question mark in the path begins no options.
            return new Sql(org.sqlite.JDBC.createConnection("jdbc:sqlite:" + path.toUri(), config.toProperties()));
        } catch (SQLException e) {
            throw new Sql.Failure(e);
        }
    }

    private void create() {
        try {
            NativeLibrary.load(PrivateFiles.directory(requireNonNull(path.getParent())));
            try {
                // SQLite gives its other files the rights of this one.
                Files.createFile(path, PrivateFiles.FILE_MODE);
            } catch (FileAlreadyExistsException e) {
                LOG.debug("{} is there already", path);
            }
            identity = identityNow();
        } catch (IOException e) {
            throw new ClusterException("cannot keep the history of jobs in " + path + ": " + FileFaults.inWords(e));
        }
    }

    private boolean migrate(Sql sql) {
        long found = sql.number("PRAGMA user_version");
        if (found > VERSION) {
            throw new ClusterException(path + " has version " + found + ", and this release reads only up to version "
                    + VERSION + "; run the newer release that wrote it");
        }
        for (long version = found + 1; version <= VERSION; version++) {
            sql.script(String.join("\n", ReleasedSchemas.lines(DatabaseFile.class, version + ".sql")));
        }
        sql.script("PRAGMA user_version = " + VERSION);
        return true;
    }

    /** Whether someone has deleted or replaced the file since it was opened to be written. */
    boolean isReplaced() {
        try {
            return !Objects.equals(identity, identityNow());
        } catch (IOException e) {
            return true;
        }
    }

    private @Nullable Object identityNow() throws IOException {
        return Files.readAttributes(path, BasicFileAttributes.class).fileKey();
    }

    static boolean showsDamage(Sql.Failure failure) {
        int code = failure.getCause() instanceof SQLiteException cause ? cause.getErrorCode() : 0;
        return code == SQLiteErrorCode.SQLITE_CORRUPT.code || code == SQLiteErrorCode.SQLITE_NOTADB.code;
    }

    /** It is kept, since SQLite's own tool can often recover most of it. */
    void putAside() {
        Path aside = path.resolveSibling(path.getFileName() + ".damaged-" + System.currentTimeMillis());
        try {
            for (String suffix : List.of("-wal", "-shm", "")) {
                if (Files.exists(Path.of(path + suffix))) {
                    Files.move(Path.of(path + suffix), Path.of(aside + suffix));
                }
            }
        } catch (IOException e) {
            throw new ClusterException("cannot move the damaged " + path + " aside: " + FileFaults.inWords(e));
        }
        LOG.warn(
                "The history of jobs was damaged. It has been moved to {}, and is being rebuilt from the topics",
                aside);
    }
}

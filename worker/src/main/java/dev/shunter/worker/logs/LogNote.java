package dev.shunter.worker.logs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * What a reader of a log must know beyond its bytes. It is kept in a file beside the log, for the few logs of which there is anything to say.
 *
 * @param from where the latest run's output begins, since a job that uses an id again adds to its log
 * @param cut whether the log lacks some of that output
 */
record LogNote(long from, boolean cut) {
    static Path fileOf(Path log) {
        return log.resolveSibling(log.getFileName() + ".note");
    }

    static LogNote of(Path log) throws IOException {
        if (!Files.exists(fileOf(log))) {
            return new LogNote(0, false);
        }
        String[] words = Files.readString(fileOf(log)).strip().split(" ", -1);
        try {
            return new LogNote(Long.parseLong(words[0]), words.length > 1);
        } catch (NumberFormatException e) {
            throw new IOException(fileOf(log) + " is damaged", e);
        }
    }

    void writeFor(Path log) throws IOException {
        Files.writeString(fileOf(log), from + (cut ? " cut\n" : "\n"));
    }
}

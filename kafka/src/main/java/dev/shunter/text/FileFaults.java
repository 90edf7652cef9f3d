package dev.shunter.text;

import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Java's exceptions for files give only a path as their message. */
public final class FileFaults {
    private FileFaults() {}

    /** What went wrong, without the path. */
    public static String inWords(Exception fault) {
        if (fault instanceof NoSuchFileException) {
            return "there is no such file";
        } else if (fault instanceof AccessDeniedException) {
            return "permission denied";
        } else if (fault instanceof FileAlreadyExistsException) {
            return "it is not a directory";
        } else if (fault instanceof FileSystemException named && named.getReason() != null) {
            return named.getReason();
        }
        return String.valueOf(fault.getMessage());
    }
}

package dev.shunter.client.launch;

import dev.shunter.schemas.Text;
import org.jspecify.annotations.Nullable;

/** The name of a job's output file, with patterns for its ids. */
public record OutputName(String pattern) {
    /** Outside an array, the job stands for its array and is task 0. Throws {@link IllegalArgumentException}. */
    public String expand(String job, @Nullable String array) {
        StringBuilder name = new StringBuilder();
        for (int i = 0; i < pattern.length(); i++) {
            if (pattern.charAt(i) != '%') {
                name.append(pattern.charAt(i));
                continue;
            }
            name.append(
                    switch (++i < pattern.length() ? pattern.charAt(i) : ' ') {
                        case 'j' -> job;
                        case 'A' -> array == null ? job : array;
                        case 'a' -> array == null ? "0" : job.substring(array.length() + 1);
                        case '%' -> "%";
                        default ->
                            throw new IllegalArgumentException("in the file name '" + Text.excerpt(pattern)
                                    + "', a % must begin %j (the id), %A (the array), %a (the task) or %%");
                    });
        }
        return name.toString();
    }

    /** Whether an array's jobs all get the same name. */
    public boolean isShared() {
        return expand("a.1", "a").equals(expand("a.2", "a"));
    }
}

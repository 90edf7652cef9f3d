package dev.shunter.monitor.http;

/** What a request takes up, with how many of its sort one caller may have under way, and all callers together. */
public enum Load {
    REQUEST("requests", 32, 256),
    /** It may last for days, and mostly waits. */
    STREAM("streams and waits", 256, 1024),
    /** It carries a job's input and output. Each goes with a wait, so there must be fewer than of those. */
    LINK("jobs' streams", 200, 400),
    /** It reads through the topics. */
    SEARCH("searches", 4, 16),
    /** It holds a large body, or many jobs, in memory. */
    BULK("large submissions", 2, 6);

    final String plural;
    final int each;
    final int all;

    Load(String plural, int each, int all) {
        this.plural = plural;
        this.each = each;
        this.all = all;
    }
}

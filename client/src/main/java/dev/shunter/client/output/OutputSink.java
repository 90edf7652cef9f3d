package dev.shunter.client.output;

/** Takes jobs' output, and remarks about it. */
public interface OutputSink {
    void write(byte[] bytes);

    /** In an array's output, what follows is this job's. */
    default void begin(String job) {}

    void remark(String text);
}

package dev.shunter.trace;

/** The kinds of trace. A file's content tells which it is. */
public enum Format {
    CSV,
    JSONL,
    SWF,
    SACCT,
    BATSIM,
    PBS,
    LSF,
    SGE
}

package dev.shunter.scheduler;

/** What only some workers can do. A worker names its own as it joins. */
public enum Ability {
    /** It is a command worker, which runs each job's own command. */
    COMMANDS,
    /** It runs each job as the user who sent it. */
    USERS,
    /** It takes a new time limit for a job that runs. */
    LIMITS,
    /** It gives a job its own signal and grace to stop, and tells it when it is resumed. */
    STOPS,
    /** It takes a machine's next short jobs while one runs, and runs them in turn. */
    AHEAD,
    /** Its first GPUs are parts of a card, of which one process can use only one. So a job that needs several gets its last ones. */
    SPLIT_GPUS
}

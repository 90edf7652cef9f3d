/** The agent that runs a live pool's jobs on a real machine. {@code docs/workers.md} gives the protocol. */
@NullMarked
package dev.shunter.worker;

import org.jspecify.annotations.NullMarked;

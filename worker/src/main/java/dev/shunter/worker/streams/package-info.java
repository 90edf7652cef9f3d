/** The worker's end of the streams: a run's input, output and terminal, and logs that clients fetch. */
@NullMarked
package dev.shunter.worker.streams;

import org.jspecify.annotations.NullMarked;

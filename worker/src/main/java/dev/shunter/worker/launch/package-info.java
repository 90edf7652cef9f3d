/** Starts a job's process: as which user, where, and with what. */
@NullMarked
package dev.shunter.worker.launch;

import org.jspecify.annotations.NullMarked;

/** Run times from history, for jobs that give none. Start at {@link Learner}. */
@NullMarked
package dev.shunter.scheduler.learning;

import org.jspecify.annotations.NullMarked;

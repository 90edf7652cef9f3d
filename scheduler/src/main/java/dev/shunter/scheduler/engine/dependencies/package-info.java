/** Arrays, and the jobs that come after others. */
@NullMarked
package dev.shunter.scheduler.engine.dependencies;

import org.jspecify.annotations.NullMarked;

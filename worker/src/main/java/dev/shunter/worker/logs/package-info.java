/** What jobs print: to their files, and on to the logs topic. */
@NullMarked
package dev.shunter.worker.logs;

import org.jspecify.annotations.NullMarked;

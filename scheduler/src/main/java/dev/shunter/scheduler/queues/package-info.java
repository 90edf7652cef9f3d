/** Trees and heaps that know nothing of jobs. */
@NullMarked
package dev.shunter.scheduler.queues;

import org.jspecify.annotations.NullMarked;

/** A live pool's jobs as people ask about them: lists, single jobs, and their output. */
@NullMarked
package dev.shunter.client.jobs;

import org.jspecify.annotations.NullMarked;

/** Jobs, as they are submitted and as they are listed. */
@NullMarked
package dev.shunter.api.jobs;

import org.jspecify.annotations.NullMarked;

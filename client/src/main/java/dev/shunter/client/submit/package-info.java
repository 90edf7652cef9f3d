/** Submitting jobs, and running them again. */
@NullMarked
package dev.shunter.client.submit;

import org.jspecify.annotations.NullMarked;

/** The Standard Workload Format. */
@NullMarked
package dev.shunter.trace.formats.swf;

import org.jspecify.annotations.NullMarked;

/** LSF's accounting log. */
@NullMarked
package dev.shunter.trace.formats.lsf;

import org.jspecify.annotations.NullMarked;

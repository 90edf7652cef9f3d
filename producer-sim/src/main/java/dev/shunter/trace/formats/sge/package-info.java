/** Grid Engine's accounting log. */
@NullMarked
package dev.shunter.trace.formats.sge;

import org.jspecify.annotations.NullMarked;

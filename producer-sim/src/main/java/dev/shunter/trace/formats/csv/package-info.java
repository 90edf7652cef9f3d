/** The native CSV, and any other whose columns the user names. */
@NullMarked
package dev.shunter.trace.formats.csv;

import org.jspecify.annotations.NullMarked;

/** One reader for each format. {@link Formats} lists them. */
@NullMarked
package dev.shunter.trace.formats;

import org.jspecify.annotations.NullMarked;

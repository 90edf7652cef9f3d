/** A file's text as people really save it: compression, encodings, numbers and dates. */
@NullMarked
package dev.shunter.trace.text;

import org.jspecify.annotations.NullMarked;

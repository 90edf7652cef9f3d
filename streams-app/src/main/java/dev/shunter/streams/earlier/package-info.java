/** Reads what releases 1 to 3 stored. Nothing writes those formats. */
@NullMarked
package dev.shunter.streams.earlier;

import org.jspecify.annotations.NullMarked;

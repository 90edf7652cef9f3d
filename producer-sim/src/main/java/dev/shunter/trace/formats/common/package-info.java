/** What the readers of all formats share. */
@NullMarked
package dev.shunter.trace.formats.common;

import org.jspecify.annotations.NullMarked;

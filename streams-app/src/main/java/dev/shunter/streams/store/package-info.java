/** The stored entries, and their format versions. */
@NullMarked
package dev.shunter.streams.store;

import org.jspecify.annotations.NullMarked;

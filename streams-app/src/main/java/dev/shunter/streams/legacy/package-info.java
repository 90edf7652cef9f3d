/** All that the router does only for the sake of earlier releases. Skip it on a first reading. */
@NullMarked
package dev.shunter.streams.legacy;

import org.jspecify.annotations.NullMarked;

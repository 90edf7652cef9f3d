/** Who is asking, and the connections that callers share. */
@NullMarked
package dev.shunter.client.callers;

import org.jspecify.annotations.NullMarked;

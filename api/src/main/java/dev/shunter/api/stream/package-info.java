/** Bytes that flow between a client and a job's worker, past the router. */
@NullMarked
package dev.shunter.api.stream;

import org.jspecify.annotations.NullMarked;

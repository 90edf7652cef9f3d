/** The client library. Start at {@link dev.shunter.api.ShunterClient}. */
@NullMarked
package dev.shunter.api;

import org.jspecify.annotations.NullMarked;

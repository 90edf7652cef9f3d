/** The client over HTTP. Start at {@link dev.shunter.api.http.HttpShunterClient}. */
@NullMarked
package dev.shunter.api.http;

import org.jspecify.annotations.NullMarked;

/** The values as JSON, both ways: for the HTTP API, its client and the commands. It is not public API. */
@NullMarked
package dev.shunter.api.json;

import org.jspecify.annotations.NullMarked;

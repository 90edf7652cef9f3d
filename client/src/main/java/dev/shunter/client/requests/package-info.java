/** Requests that change jobs and pools. */
@NullMarked
package dev.shunter.client.requests;

import org.jspecify.annotations.NullMarked;

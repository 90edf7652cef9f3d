/** What the operations share: asking the router, and finding a job's events. */
@NullMarked
package dev.shunter.client;

import org.jspecify.annotations.NullMarked;

/** The web server: where it listens, who is calling, what they may do and how much at once. */
@NullMarked
package dev.shunter.monitor.http;

import org.jspecify.annotations.NullMarked;

/** How a job is started, in the form that clients, the router and workers share. */
@NullMarked
package dev.shunter.launch;

import org.jspecify.annotations.NullMarked;

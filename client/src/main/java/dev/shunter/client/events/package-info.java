/** Events as the client interface gives them. */
@NullMarked
package dev.shunter.client.events;

import org.jspecify.annotations.NullMarked;

/** Events and numbers in words, and text on its way to the system. */
@NullMarked
package dev.shunter.client.text;

import org.jspecify.annotations.NullMarked;

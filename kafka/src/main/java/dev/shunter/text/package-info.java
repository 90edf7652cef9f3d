/** Numbers in words, and text on its way to the system or a shell. */
@NullMarked
package dev.shunter.text;

import org.jspecify.annotations.NullMarked;

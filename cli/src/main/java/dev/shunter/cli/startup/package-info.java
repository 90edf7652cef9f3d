/** What makes commands start quickly. Nothing here changes what they do. */
@NullMarked
package dev.shunter.cli.startup;

import org.jspecify.annotations.NullMarked;

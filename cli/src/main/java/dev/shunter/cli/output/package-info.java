/** What a person sees: tables, figures, progress, and files that are written whole. */
@NullMarked
package dev.shunter.cli.output;

import org.jspecify.annotations.NullMarked;

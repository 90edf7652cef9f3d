/** The computer that a program runs on: its clock, load, name, login and private files. */
@NullMarked
package dev.shunter.host;

import org.jspecify.annotations.NullMarked;

/** What a computer has for its jobs: cores, memory and GPUs, and the control groups that bound them. */
@NullMarked
package dev.shunter.worker.hardware;

import org.jspecify.annotations.NullMarked;

/** The routes under {@code /v1}, which offer the client interface. {@code openapi.yaml} describes them. */
@NullMarked
package dev.shunter.monitor.api;

import org.jspecify.annotations.NullMarked;

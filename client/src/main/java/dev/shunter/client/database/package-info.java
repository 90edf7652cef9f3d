/** One SQLite database, projected from the topics, that answers every question about jobs. Start at {@code Database}. */
@NullMarked
package dev.shunter.client.database;

import org.jspecify.annotations.NullMarked;

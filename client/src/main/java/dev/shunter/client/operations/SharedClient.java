package dev.shunter.client.operations;

import dev.shunter.api.ShunterClient;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.callers.Conversations;
import dev.shunter.client.database.Database;
import dev.shunter.client.jobs.Outlooks;
import dev.shunter.client.submit.JobNumbers;
import dev.shunter.kafka.Cluster;

/** What a server's callers share: connections, the database and the outlooks. */
public final class SharedClient implements AutoCloseable {
    private final Conversations conversations;
    private final JobNumbers numbers;
    private final Outlooks outlooks = new Outlooks();

    /** The cluster stays its maker's to close. */
    public SharedClient(Cluster cluster, Database.Settings history) {
        this.conversations = new Conversations(cluster, history);
        this.numbers = new JobNumbers(cluster);
    }

    /** It is for one request, and is not to be closed. */
    public ShunterClient as(Caller caller) {
        return new Operations(conversations, numbers, outlooks, caller);
    }

    public Database database() {
        return conversations.database();
    }

    public Outlooks outlooks() {
        return outlooks;
    }

    @Override
    public void close() {
        conversations.close();
        numbers.close();
    }
}

package dev.shunter.client.operations;

import dev.shunter.api.ShunterClient;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.callers.Conversations;
import dev.shunter.client.jobs.JobLists;
import dev.shunter.client.pools.StatusTable;
import dev.shunter.client.submit.JobNumbers;
import dev.shunter.kafka.Cluster;

/** What a server's callers share: connections, and tables that would take long to read for each request. */
public final class SharedClient implements AutoCloseable {
    private final Conversations conversations;
    final StatusTable statuses;
    final JobNumbers numbers;
    private final JobLists lists = new JobLists();

    /** The cluster stays its maker's to close. */
    public SharedClient(Cluster cluster) {
        this.conversations = new Conversations(cluster, true);
        this.statuses = new StatusTable(cluster);
        this.numbers = new JobNumbers(cluster);
    }

    /** It is for one request, and is not to be closed. */
    public ShunterClient as(Caller caller) {
        return new Operations(conversations, this, caller);
    }

    public JobLists lists() {
        return lists;
    }

    @Override
    public void close() {
        conversations.close();
        statuses.close();
        lists.close();
        numbers.close();
    }
}

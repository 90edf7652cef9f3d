package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.queues.IndexedHeap;

/** What a class's heaps hold: one job with times of its own, or the best of a {@link JobGroup}, a bucket or an owner. The key is the length on that class. */
sealed interface Candidate extends IndexedHeap.Member permits QueuedJob, JobGroup.Head, JobHeap.Bucket, OwnerQueue {}

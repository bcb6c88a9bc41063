package io.chunk4j.sqs.internal.receive;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.SqsThreads;
import io.chunk4j.sqs.internal.inbox.LocalStoreHint;
import io.chunk4j.sqs.internal.inbox.PartSpace;
import io.chunk4j.sqs.internal.inbox.WaitingShare;

/** What the receivers of all queues share. */
record SqsServices(
        ChunkRuntime runtime,
        QueueCatalog catalog,
        PartSpace room,
        WaitingShare waiting,
        SqsThreads threads,
        LocalStoreHint hint) {}

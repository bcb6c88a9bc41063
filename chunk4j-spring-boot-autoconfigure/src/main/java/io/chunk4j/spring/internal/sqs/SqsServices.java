package io.chunk4j.spring.internal.sqs;

import io.chunk4j.internal.runtime.ChunkRuntime;

/** What the receivers of all queues share. */
record SqsServices(
        ChunkRuntime runtime,
        QueueCatalog catalog,
        Room room,
        WaitingShare waiting,
        SqsThreads threads,
        LocalStoreHint hint) {}

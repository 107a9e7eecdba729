package dev.plinth.query.clusters;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.ComputePool;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.read.Reader;

/** What the work on clusterings shares. */
record ClusteringContext(
        Bus bus,
        Reader reader,
        Transactions transactions,
        FieldCipher cipher,
        ClusteringRepository clusterings,
        ClusterModelRepository models,
        ComputePool cores) {}

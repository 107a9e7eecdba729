package dev.plinth.vector.shard;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.Optional;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The generation that answers a shard's searches. Its native memory is never freed while work is using it. */
final class CurrentGeneration {
    private final ReadWriteLock inUse = new ReentrantReadWriteLock();
    private volatile @Nullable Generation current;

    /** It may be closed at any moment, unless the caller is the one who would replace it. */
    Optional<Generation> peek() {
        return Optional.ofNullable(current);
    }

    <T> T using(Function<Generation, T> work) {
        inUse.readLock().lock();
        try {
            return work.apply(peek().orElseThrow(CurrentGeneration::closed));
        } finally {
            inUse.readLock().unlock();
        }
    }

    /** Closes the last one, once the work under way is done. */
    void replace(@Nullable Generation next) {
        inUse.writeLock().lock();
        try {
            peek().ifPresent(old -> old.index().close());
            current = next;
        } finally {
            inUse.writeLock().unlock();
        }
    }

    static PlinthException closed() {
        return ErrorCode.SCHEMA_CHANGED.because("The index was changed or moved during the search. Try again.");
    }
}

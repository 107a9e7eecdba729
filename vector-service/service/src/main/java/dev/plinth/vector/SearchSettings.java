package dev.plinth.vector;

import static dev.plinth.core.settings.SettingRegistry.ENCRYPTION_KEY;
import static dev.plinth.core.settings.SettingRegistry.ENCRYPTION_KEY_PREVIOUS;
import static dev.plinth.core.settings.SettingRegistry.SEARCH_CATCH_UP_TIMEOUT;
import static dev.plinth.core.settings.SettingRegistry.SEARCH_HANDOVER_TIMEOUT;
import static dev.plinth.core.settings.SettingRegistry.SEARCH_MEMORY_LIMIT;
import static dev.plinth.core.settings.SettingRegistry.SEARCH_MEMORY_MAP;
import static dev.plinth.core.settings.SettingRegistry.SEARCH_SAMPLE_ONE_IN;
import static dev.plinth.core.settings.SettingRegistry.SEARCH_SAMPLE_SIZE;
import static dev.plinth.core.settings.SettingRegistry.SEARCH_SNAPSHOT_INTERVAL;

import dev.plinth.core.settings.Settings;
import dev.plinth.vector.nearest.Sampling;
import dev.plinth.vector.simd.MemoryBudget;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The operator's choices about indexes.
 *
 * @param memoryLimit in bytes, for all indexes
 * @param patience how long a search waits for an index to catch up
 * @param handover how long a node that is stopping waits for others to take its shards
 * @param secret encrypts the snapshots
 * @param previousSecret opens those that were written before a rotation
 * @param mapping whether vectors are served from the snapshots
 */
record SearchSettings(
        Path folder,
        long memoryLimit,
        Duration patience,
        Duration saveInterval,
        Duration handover,
        @Nullable String secret,
        @Nullable String previousSecret,
        boolean mapping,
        Sampling sampling) {
    static SearchSettings from(Settings settings) {
        boolean mapping = settings.get(SEARCH_MEMORY_MAP);
        if (mapping && settings.isSet(ENCRYPTION_KEY)) {
            throw settings.invalid(
                    SEARCH_MEMORY_MAP, "false while ENCRYPTION_KEY is set, since encrypted snapshots cannot be mapped");
        }
        return new SearchSettings(
                settings.dataDirectory().resolve("search"),
                settings.get(SEARCH_MEMORY_LIMIT),
                settings.get(SEARCH_CATCH_UP_TIMEOUT),
                settings.get(SEARCH_SNAPSHOT_INTERVAL),
                settings.get(SEARCH_HANDOVER_TIMEOUT),
                settings.get(ENCRYPTION_KEY).orElse(null),
                settings.get(ENCRYPTION_KEY_PREVIOUS).orElse(null),
                mapping,
                new Sampling(1.0 / settings.get(SEARCH_SAMPLE_ONE_IN), settings.get(SEARCH_SAMPLE_SIZE)));
    }

    MemoryBudget newBudget() {
        return new MemoryBudget(memoryLimit);
    }

    @Override
    public String toString() {
        return "search settings for " + folder;
    }
}

package dev.plinth.vector;

import com.sun.management.OperatingSystemMXBean;
import dev.plinth.core.settings.Settings;
import dev.plinth.vector.nearest.Sampling;
import dev.plinth.vector.simd.MemoryBudget;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The operator's choices about indexes.
 *
 * @param memoryLimit 0 for half of the machine's memory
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
        boolean mapping = settings.flag("SEARCH_MEMORY_MAP", false);
        if (mapping && settings.text("ENCRYPTION_KEY").isPresent()) {
            throw settings.invalid(
                    "SEARCH_MEMORY_MAP",
                    "false while ENCRYPTION_KEY is set, since encrypted snapshots cannot be mapped");
        }
        return new SearchSettings(
                settings.dataDirectory().resolve("search"),
                settings.text("SEARCH_MEMORY_LIMIT").isPresent() ? settings.bytes("SEARCH_MEMORY_LIMIT", 1) : 0,
                settings.duration("SEARCH_CATCH_UP_TIMEOUT", Duration.ofSeconds(15)),
                settings.duration("SEARCH_SNAPSHOT_INTERVAL", Duration.ofMinutes(5)),
                settings.duration("SEARCH_HANDOVER_TIMEOUT", Duration.ofSeconds(15)),
                settings.text("ENCRYPTION_KEY").orElse(null),
                settings.text("ENCRYPTION_KEY_PREVIOUS").orElse(null),
                mapping,
                new Sampling(
                        1.0 / settings.integer("SEARCH_SAMPLE_ONE_IN", 20, 1, Integer.MAX_VALUE),
                        settings.integer("SEARCH_SAMPLE_SIZE", 1_000, Sampling.FEWEST, 10_000)));
    }

    MemoryBudget newBudget() {
        return new MemoryBudget(
                memoryLimit > 0
                        ? memoryLimit
                        : ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class)
                                        .getTotalMemorySize()
                                / 2);
    }

    @Override
    public String toString() {
        return "search settings for " + folder;
    }
}

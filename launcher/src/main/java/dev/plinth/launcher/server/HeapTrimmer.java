package dev.plinth.launcher.server;

import dev.plinth.core.bus.Worker;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.time.Duration;

/**
 * The serial collector grows its old generation up to the heap's limit before it collects there, so a server would come
 * to hold gigabytes of garbage. This asks for a collection each time that generation has doubled.
 */
public final class HeapTrimmer {
    private static final String SERIAL_OLD_GENERATION = "Tenured Gen";
    private static final Duration INTERVAL = Duration.ofSeconds(1);
    private static final long LEAST_WORTH_A_PAUSE = 128L << 20;

    private HeapTrimmer() {}

    /** For the rest of the process's life. Under another collector it does nothing. */
    public static void start() {
        ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getName().equals(SERIAL_OLD_GENERATION))
                .forEach(pool -> new Worker("heap trimmer").start(() -> trim(pool)));
    }

    private static Duration trim(MemoryPoolMXBean old) {
        long liveAtLastCollection = old.getCollectionUsage().getUsed();
        if (old.getUsage().getUsed() > Math.max(LEAST_WORTH_A_PAUSE, 2 * liveAtLastCollection)) {
            System.gc();
        }
        return INTERVAL;
    }
}

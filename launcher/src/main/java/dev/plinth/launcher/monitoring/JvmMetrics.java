package dev.plinth.launcher.monitoring;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.telemetry.Readings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryUsage;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The figures of the process, under the names that Prometheus's own Java client gives them. */
final class JvmMetrics {
    private static final Path STATUS = Path.of("/proc/self/status");

    private JvmMetrics() {}

    static void report(Readings readings) {
        memory(readings, "heap", ManagementFactory.getMemoryMXBean().getHeapMemoryUsage());
        memory(readings, "nonheap", ManagementFactory.getMemoryMXBean().getNonHeapMemoryUsage());
        ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class)
                .forEach(pool -> readings.gauge(
                        "jvm_buffer_pool_used_bytes",
                        "Memory in buffers.",
                        pool.getMemoryUsed(),
                        "pool",
                        pool.getName()));
        ManagementFactory.getGarbageCollectorMXBeans()
                .forEach(collector -> readings.summary(
                        "jvm_gc_collection_seconds",
                        "Garbage collections.",
                        collector.getCollectionCount(),
                        collector.getCollectionTime() / 1e3,
                        "gc",
                        collector.getName()));
        readings.gauge(
                "jvm_threads_current",
                "Platform threads.",
                ManagementFactory.getThreadMXBean().getThreadCount());
        readings.gauge("plinth_heap_budget_used_bytes", "The heap that requests under way hold.", HeapBudget.used());
        readings.gauge(
                "plinth_heap_budget_bytes", "What they may hold before a client is refused.", HeapBudget.CAPACITY);
        process(readings);
    }

    private static void memory(Readings readings, String area, MemoryUsage usage) {
        readings.gauge("jvm_memory_used_bytes", "Memory in use.", usage.getUsed(), "area", area);
        readings.gauge(
                "jvm_memory_committed_bytes", "Memory taken from the system.", usage.getCommitted(), "area", area);
        readings.gauge(
                "jvm_memory_max_bytes", "The most that may be taken; -1 for no limit.", usage.getMax(), "area", area);
    }

    private static void process(Readings readings) {
        readings.gauge(
                "process_start_time_seconds",
                "Since 1970.",
                ManagementFactory.getRuntimeMXBean().getStartTime() / 1e3);
        if (ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean system) {
            readings.counter("process_cpu_seconds_total", "Processor time.", system.getProcessCpuTime() / 1e9);
            readings.gauge("process_open_fds", "Open files and sockets.", system.getOpenFileDescriptorCount());
            readings.gauge("process_max_fds", "The most that may be open.", system.getMaxFileDescriptorCount());
        }
        if (Files.isReadable(STATUS)) {
            try (Stream<String> lines = Files.lines(STATUS, StandardCharsets.ISO_8859_1)) {
                lines.filter(line -> line.startsWith("VmRSS:"))
                        .map(line -> 1_024 * Long.parseLong(line.replaceAll("\\D", "")))
                        .forEach(bytes -> readings.gauge("process_resident_memory_bytes", "Resident memory.", bytes));
            } catch (IOException unreadable) {
                throw new UncheckedIOException(unreadable);
            }
        }
    }
}

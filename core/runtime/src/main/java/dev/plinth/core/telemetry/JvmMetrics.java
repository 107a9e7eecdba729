package dev.plinth.core.telemetry;

import dev.plinth.core.capacity.HeapBudget;
import io.prometheus.metrics.instrumentation.jvm.JvmBufferPoolMetrics;
import io.prometheus.metrics.instrumentation.jvm.JvmGarbageCollectorMetrics;
import io.prometheus.metrics.instrumentation.jvm.JvmMemoryMetrics;
import io.prometheus.metrics.instrumentation.jvm.ProcessMetrics;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.lang.management.ManagementFactory;

/** The figures of the process, from Prometheus's Java client. Micrometer's own have other names. */
final class JvmMetrics {
    private JvmMetrics() {}

    static void report(ScrapeGauges readings) {
        PrometheusRegistry registry = readings.registry().getPrometheusRegistry();
        JvmMemoryMetrics.builder().register(registry);
        JvmBufferPoolMetrics.builder().register(registry);
        JvmGarbageCollectorMetrics.builder().register(registry);
        ProcessMetrics.builder().register(registry);
        // Not JvmThreadsMetrics, which pauses the JVM at each scrape to look for deadlocks.
        readings.gauge(
                "jvm_threads_current",
                "Platform threads.",
                ManagementFactory.getThreadMXBean().getThreadCount());
        readings.gauge("plinth_heap_budget_used_bytes", "The heap that requests under way hold.", HeapBudget.used());
        readings.gauge(
                "plinth_heap_budget_bytes", "What they may hold before a client is refused.", HeapBudget.CAPACITY);
    }
}

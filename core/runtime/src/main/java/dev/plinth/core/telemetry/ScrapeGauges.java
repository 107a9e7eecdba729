package dev.plinth.core.telemetry;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;

/**
 * The figures that are read for one scrape. Their registry is thrown away after it, so the series of a deleted index
 * or group ends with no one removing it. Labels are given as name, value, name, value. Any thread may use it.
 */
public record ScrapeGauges(PrometheusMeterRegistry registry) {
    ScrapeGauges() {
        this(new PrometheusMeterRegistry(PrometheusConfig.DEFAULT));
    }

    public void gauge(String name, String help, Number value, String... labels) {
        Gauge.builder(name, () -> value).description(help).tags(labels).register(registry);
    }

    public void counter(String name, String help, long total, String... labels) {
        Counter.builder(name).description(help).tags(labels).register(registry).increment((double) total);
    }
}

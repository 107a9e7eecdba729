package dev.plinth.launcher.monitoring;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.ScrapeGauges;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.core.time.Deadline;
import dev.plinth.storage.blob.BlobStores;
import io.vertx.core.Vertx;
import java.io.File;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports the room on the data folder's disk. It counts as full from where uploads are refused, which is before writes fail. */
public final class DiskWatch {
    private static final Logger log = LoggerFactory.getLogger(DiskWatch.class);
    private static final Duration INTERVAL = Duration.ofSeconds(2);
    private static final Duration QUIET_TIME = Duration.ofMinutes(1);

    private final File folder;
    private final long reserve;
    private Deadline quietUntil = Deadline.now();

    private DiskWatch(Settings settings) {
        this.folder = settings.dataDirectory().toFile();
        this.reserve = BlobStores.diskReserve(settings);
    }

    /** Closing the result stops it. */
    public static AutoCloseable start(Vertx vertx, Settings settings) {
        DiskWatch watch = new DiskWatch(settings);
        Telemetry.of(vertx).source("disk", watch::report);
        Worker worker = new Worker(vertx, "disk");
        worker.start(watch::check);
        return worker::stop;
    }

    private Duration check() {
        long free = folder.getUsableSpace();
        if (free < reserve && quietUntil.hasPassed()) {
            quietUntil = Deadline.in(QUIET_TIME);
            log.warn("The disk of {} is full: {} MB are free, which is below FILE_DISK_RESERVE", folder, free >> 20);
        }
        return INTERVAL;
    }

    private void report(ScrapeGauges readings) {
        long free = folder.getUsableSpace();
        readings.gauge("plinth_disk_free_bytes", "Room on the data folder's disk.", free);
        readings.gauge("plinth_disk_size_bytes", "The size of the data folder's disk.", folder.getTotalSpace());
        readings.gauge("plinth_disk_full", "Whether less than FILE_DISK_RESERVE is free.", free < reserve ? 1 : 0);
    }
}

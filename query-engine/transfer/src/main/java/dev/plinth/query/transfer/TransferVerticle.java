package dev.plinth.query.transfer;

import static dev.plinth.core.settings.SettingRegistry.MAX_TRANSFERS;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import dev.plinth.core.contract.transfer.ExportRequest;
import dev.plinth.core.contract.transfer.ImportRequest;
import dev.plinth.core.contract.transfer.ImportStatus;
import dev.plinth.core.contract.transfer.TransferContract;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.stream.Streams;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.transfer.in.ImportProgress;
import dev.plinth.query.transfer.in.Importer;
import dev.plinth.query.transfer.out.ExportPlan;
import dev.plinth.query.transfer.out.Exporter;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.RecordStore;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;

/** Serves import and export. It authorises each, starts it on a virtual thread, and offers a stream to follow. */
public final class TransferVerticle extends VerticleBase {
    private final Bus bus;
    private final Limits limits;
    private final CatalogFollower catalog;
    private final Spool spool;
    private final Importer importer;
    private final Exporter exporter;
    private final Procedures imports;
    private final Procedures exports;
    private final Procedures attempts;
    private final Streams<Chunk> files;
    private final Streams<ImportStatus> statuses;

    public TransferVerticle(
            Bus bus, Settings settings, RecordStore store, Transactions transactions, FieldCipher cipher) {
        int most = settings.get(MAX_TRANSFERS);
        this.bus = bus;
        this.limits = Limits.from(settings);

        this.catalog = new CatalogFollower(bus);
        this.spool = new Spool(settings.dataDirectory().resolve("transfers"));
        this.importer = new Importer(bus, transactions, this::underCatalog, limits);
        this.exporter = new Exporter(store, cipher, limits);
        this.imports = new Procedures(bus.vertx(), "imports", most);
        this.exports = new Procedures(bus.vertx(), "exports", most);
        this.attempts = new Procedures(bus.vertx(), "transfers", 4 * most);
        this.files = new Streams<>(bus, Chunk.class, settings);
        this.statuses = new Streams<>(bus, ImportStatus.class, settings);
    }

    @Override
    public Future<?> start() {
        return vertx.executeBlocking(spool::clear)
                .compose(_ -> Future.all(
                        catalog.start(),
                        bus.serve(TransferContract.IMPORT, this::startImport),
                        bus.serve(TransferContract.EXPORT, this::startExport)));
    }

    private Future<Offer> startImport(ImportRequest request) {
        return catalog.with(current -> {
                    Importer.authorise(access(current, request.scope()), request);
                    return Future.succeededFuture();
                })
                .compose(_ -> {
                    ImportProgress progress = new ImportProgress(vertx);
                    progress.endWith(imports.run(() -> receiveAndImport(request, progress)));
                    return statuses.offer(progress);
                });
    }

    /** The whole file is on disk before any transaction begins, so a slow client holds none. */
    private ImportStatus receiveAndImport(ImportRequest request, ImportProgress progress) throws IOException {
        Path path = spool.newFile();
        try {
            Spool.receive(files.open(request.file()), path, limits.fileBytes(), progress::received);
            return importer.run(request, path, progress);
        } finally {
            Files.deleteIfExists(path);
        }
    }

    private Future<Offer> startExport(ExportRequest request) {
        return catalog.with(current -> Future.succeededFuture(ExportPlan.of(access(current, request.scope()), request)))
                .compose(_ -> {
                    // A workbook may yet be refused for its size, and is of no use in part.
                    GrowingFile file = new GrowingFile(vertx, request.format() != ExportRequest.Format.XLSX);
                    exports.run(() -> export(request, file)).onFailure(file::fail);
                    return files.offer(file);
                });
    }

    /** Keeps its place among the exports until the file has been fetched, but its transaction only while it writes. */
    private Nothing export(ExportRequest request, GrowingFile file) throws IOException, InterruptedException {
        file.serve(
                spool.newFile(),
                () -> underCatalog(current -> {
                    exporter.write(ExportPlan.of(access(current, request.scope()), request), file.begin());
                    return Nothing.NOTHING;
                }));
        return Nothing.NOTHING;
    }

    private <T> T underCatalog(Function<Catalog, T> work) {
        Promise<T> outcome = Promise.promise();
        Runnable attempt = Trace.carriedInto(() ->
                catalog.with(current -> attempts.run(() -> work.apply(current))).onComplete(outcome));
        context.runOnContext(_ -> attempt.run());
        return outcome.future().await();
    }

    private Access access(Catalog current, Scope scope) {
        return new Access(current, scope.caller(), limits, bus.clock().instant());
    }
}

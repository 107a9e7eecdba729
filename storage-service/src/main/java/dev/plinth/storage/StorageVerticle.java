package dev.plinth.storage;

import static dev.plinth.core.settings.SettingRegistry.FILE_SWEEP_INTERVAL;
import static dev.plinth.core.settings.SettingRegistry.MAX_DOWNLOADS;
import static dev.plinth.core.settings.SettingRegistry.MAX_UPLOADS;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.files.ResumableContract;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import dev.plinth.core.events.ChangeFollower;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.stream.Pipe;
import dev.plinth.core.stream.Source;
import dev.plinth.core.stream.SourceInputStream;
import dev.plinth.core.stream.Streams;
import dev.plinth.storage.asset.AssetResolver;
import dev.plinth.storage.asset.UrlSigner;
import dev.plinth.storage.blob.BlobStore;
import dev.plinth.storage.blob.BlobStores;
import dev.plinth.storage.image.ImageTransformer;
import dev.plinth.storage.sweep.DeletedFiles;
import dev.plinth.storage.sweep.UnreferencedBlobs;
import dev.plinth.storage.upload.FormUpload;
import dev.plinth.storage.upload.ResumableUploads;
import dev.plinth.storage.upload.UploadPipeline;
import dev.plinth.storage.upload.UploadPolicy;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.io.InputStream;
import java.util.List;
import java.util.function.Function;

/** Answers the contracts of files and of resumable uploads, and runs the sweep. */
final class StorageVerticle extends VerticleBase {
    /** Small, since each download under way holds a few. */
    private static final int DOWNLOAD_CHUNK = 64 * 1024;

    private static final int MOST_LOOKUPS = 2_048;

    private final Bus bus;
    private final boolean sweeps;
    private final BlobStore store;
    private final Streams<Chunk> streams;
    private final UnreferencedBlobs blobs;
    private final UploadPipeline pipeline;
    private final ResumableUploads resumable;
    private final AssetResolver assets;
    private final CatalogFollower catalog;
    private final ChangeFollower deletions;
    private final Procedures uploads;
    private final Procedures downloads;
    private final Procedures lookups;

    StorageVerticle(Bus bus, Settings settings) {
        this.bus = bus;
        this.sweeps = Replica.isMaster(settings);
        this.store = BlobStores.from(settings, bus.clock());
        this.streams = new Streams<>(bus, Chunk.class, settings);
        this.blobs = new UnreferencedBlobs(bus, store, settings.get(FILE_SWEEP_INTERVAL));
        this.pipeline = new UploadPipeline(bus, blobs, UploadPolicy.from(settings));
        this.resumable = new ResumableUploads(bus, pipeline, blobs, part -> new SourceInputStream(read(part)));
        this.assets = new AssetResolver(
                bus, new UrlSigner(bus, settings), new ImageTransformer(bus.vertx(), store, settings));
        this.catalog = new CatalogFollower(bus);
        this.deletions = new ChangeFollower(bus, "files", catalog, new DeletedFiles(blobs));
        this.uploads = new Procedures(bus.vertx(), "uploads", settings.get(MAX_UPLOADS));
        this.downloads = new Procedures(bus.vertx(), "downloads", settings.get(MAX_DOWNLOADS));
        this.lookups = new Procedures(bus.vertx(), "requests for files", MOST_LOOKUPS);
    }

    @Override
    public Future<?> start() {
        if (sweeps) {
            blobs.startSweeping();
        }
        return Future.all(List.of(
                catalog.start(),
                sweeps ? deletions.start() : Future.succeededFuture(),
                bus.serve(
                        FilesContract.UPLOAD,
                        request -> receive(
                                request.body(),
                                body -> new FormUpload(pipeline, request.contentType(), body)
                                        .receive(request.caller()))),
                bus.serve(
                        FilesContract.STAGE,
                        request -> receive(
                                request.body(), body -> pipeline.stage(request.caller(), request.details(), body))),
                serveQuickly(FilesContract.DISCARD, blob -> {
                    blobs.discard(List.of(blob.key()));
                    return Nothing.NOTHING;
                }),
                bus.serve(FilesContract.READ, request -> streams.offer(read(request))),
                bus.serve(
                        ResumableContract.APPEND,
                        request -> receive(
                                request.body(), body -> resumable.append(request.upload(), request.offset(), body))),
                serveQuickly(FilesContract.ASSET, assets::find),
                serveQuickly(FilesContract.SIGN, assets::sign),
                serveQuickly(FilesContract.SIGN_FOUND, assets::sign),
                serveQuickly(ResumableContract.BEGIN, resumable::begin),
                serveQuickly(ResumableContract.PROGRESS, resumable::progress),
                serveQuickly(ResumableContract.CANCEL, resumable::cancel)));
    }

    @Override
    public Future<?> stop() {
        Future<?> swept = sweeps ? Future.all(deletions.stop(), blobs.stopSweeping()) : Future.succeededFuture();
        return swept.andThen(_ -> store.close());
    }

    private <Q, R> Future<?> serveQuickly(Endpoint<Q, R> endpoint, Function<Q, R> work) {
        return bus.serve(endpoint, request -> lookups.run(() -> work.apply(request)));
    }

    private <T> Future<T> receive(Offer body, Function<InputStream, T> work) {
        Source<Chunk> source = streams.open(body);
        return uploads.run(() -> work.apply(new SourceInputStream(source))).andThen(_ -> source.close());
    }

    private Pipe read(FilesContract.Read part) {
        return new Pipe(vertx, DOWNLOAD_CHUNK)
                .filledBy(downloads, out -> store.read(part.key(), part.from(), part.length(), out));
    }
}

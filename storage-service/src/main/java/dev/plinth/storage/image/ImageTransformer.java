package dev.plinth.storage.image;

import static dev.plinth.core.settings.SettingRegistry.IMAGE_CACHE_SIZE;
import static dev.plinth.core.settings.SettingRegistry.IMAGE_MAX_PIXELS;
import static dev.plinth.core.settings.SettingRegistry.IMAGE_MAX_SIZE;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.capacity.FairQueue;
import dev.plinth.core.contract.files.Blob;
import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.files.ImageTransform;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.storage.blob.BlobStore;
import io.vertx.core.Vertx;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Optional;

/** Transforms images one at a time, which bounds their memory, and remembers the results. Clients take turns. */
public final class ImageTransformer {

    private static final Duration LONGEST_WAIT = Duration.ofSeconds(20);

    private final Vertx vertx;
    private final BlobStore store;
    private final ImageRenderer renderer;
    private final long mostBytes;
    private final Cache<Key, FilesContract.Image> cache;
    private final FairQueue queue = new FairQueue(1, 0);

    private record Key(String sha256, ImageTransform transform) {}

    public ImageTransformer(Vertx vertx, BlobStore store, Settings settings) {
        this.vertx = vertx;
        this.store = store;
        this.renderer = new ImageRenderer(new ImageCodecs(
                new WebpPrograms(settings.dataDirectory().resolve("webp")), settings.get(IMAGE_MAX_PIXELS)));
        this.mostBytes = settings.get(IMAGE_MAX_SIZE);
        this.cache = Caffeine.newBuilder()
                .maximumWeight(settings.get(IMAGE_CACHE_SIZE))
                .weigher((Key _, FilesContract.Image image) -> image.bytes().length + 512)
                .build();
    }

    /** Blocks. */
    public FilesContract.Image transform(Blob blob, ImageTransform transform) {
        Key key = new Key(blob.sha256(), transform);
        FilesContract.Image known = cache.getIfPresent(key);
        if (known != null) {
            return known;
        }
        if (blob.size() > mostBytes) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "Only images of up to " + mostBytes + " bytes can be transformed (IMAGE_MAX_SIZE).");
        }
        try (FairQueue.Place place = queue.await(Trace.currentClient(), LONGEST_WAIT)) {
            if (place == null) {
                throw ErrorCode.OVERLOADED.because("Too many images are waiting to be transformed. Try again shortly.");
            }
            FilesContract.Image image =
                    Optional.ofNullable(cache.getIfPresent(key)).orElseGet(() -> render(blob, transform));
            cache.put(key, image);
            return image;
        }
    }

    /** On a worker thread, since long work with no pause would keep other virtual threads from their carrier. */
    private FilesContract.Image render(Blob blob, ImageTransform transform) {
        ByteArrayOutputStream original = new ByteArrayOutputStream((int) blob.size());
        store.read(blob.key(), 0, blob.size(), original);
        return vertx.executeBlocking(() -> renderer.render(original.toByteArray(), transform), false)
                .await();
    }
}

package dev.plinth.gateway.files;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.files.FileRecord;
import dev.plinth.core.contract.files.FileRecordsContract.FileRef;
import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.http.ContentDisposition;
import dev.plinth.gateway.http.BodyStreams;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Serves a file's bytes, or a transform of them, with ranges and conditional requests. */
final class AssetRoute {
    private final Bus bus;
    private final BodyStreams bodyStreams;

    AssetRoute(Bus bus, BodyStreams bodyStreams) {
        this.bus = bus;
        this.bodyStreams = bodyStreams;
    }

    Future<Reply> handle(Exchange exchange) {
        // A HEAD comes paused, and its connection would take no further request.
        if (isHead(exchange)) {
            exchange.context().request().resume();
        }
        Parameters parameters = exchange.parameters();
        boolean download = parameters.flag(AssetParameters.DOWNLOAD);
        FilesContract.AssetRequest request = new FilesContract.AssetRequest(
                new FileRef(exchange.caller(), exchange.path("id")),
                AssetParameters.signature(parameters),
                AssetParameters.transform(parameters));
        return bus.call(FilesContract.ASSET, request).compose(asset -> serve(exchange, asset, download));
    }

    private Future<Reply> serve(Exchange exchange, FilesContract.Asset asset, boolean download) {
        FileRecord file = asset.file();
        FilesContract.Image image = asset.image();
        CacheValidators validators = new CacheValidators(
                '"' + (image == null ? file.blob().sha256() : image.sha256()) + '"', file.created());
        validators.requirePreconditions(exchange);
        Map<String, String> headers = new HashMap<>(Map.of(
                "etag",
                validators.etag(),
                "last-modified",
                CacheValidators.httpDate(validators.modified()),
                "cache-control",
                file.isPublic() ? "public, max-age=3600" : "private, no-cache",
                "accept-ranges",
                "bytes"));
        if (validators.isKnownTo(exchange)) {
            return Future.succeededFuture(new Reply(304, headers, List.of()));
        }
        headers.putAll(
                image == null
                        ? ContentDisposition.headers(file.mimetype(), file.filename(), download)
                        : ContentDisposition.headers(image.format().mediaType(), renamed(file, image), download));
        long size = image == null ? file.blob().size() : image.bytes().length;
        Optional<ByteRange> asked = rangeOf(exchange, validators, size);
        ByteRange range = asked.orElse(new ByteRange(0, size));
        asked.ifPresent(part -> headers.put("content-range", part.contentRange(size)));
        headers.put("content-length", Long.toString(range.length()));
        return send(exchange, asset, range, asked.isPresent() ? 206 : 200, headers);
    }

    private Future<Reply> send(
            Exchange exchange, FilesContract.Asset asset, ByteRange range, int status, Map<String, String> headers) {
        if (isHead(exchange)) {
            return Future.succeededFuture(new Reply(status, headers, List.of()));
        }
        if (asset.image() != null) {
            byte[] part = Arrays.copyOfRange(
                    asset.image().bytes(), (int) range.from(), (int) (range.from() + range.length()));
            return Future.succeededFuture(new Reply(status, headers, List.of(part)));
        }
        return bus.call(
                        FilesContract.READ,
                        new FilesContract.Read(asset.file().blob().key(), range.from(), range.length()))
                .compose(bytes -> bodyStreams.send(bytes, exchange, status, headers));
    }

    private static Optional<ByteRange> rangeOf(Exchange exchange, CacheValidators validators, long size) {
        Optional<ByteRange> range = Optional.ofNullable(exchange.header("range"))
                .filter(_ -> !isHead(exchange) && validators.allowsRange(exchange))
                .flatMap(header -> ByteRange.parse(header, size));
        if (range.filter(part -> part.length() == 0).isPresent()) {
            exchange.context().response().putHeader("content-range", "bytes */" + size);
            throw ErrorCode.RANGE_NOT_SATISFIABLE.because("The range lies beyond the file's " + size + " bytes.");
        }
        return range;
    }

    private static String renamed(FileRecord file, FilesContract.Image image) {
        return image.format().mediaType().equals(file.mimetype())
                ? file.filename()
                : file.filename().replaceFirst("\\.\\w{1,5}$", "") + "."
                        + image.format().extension();
    }

    private static boolean isHead(Exchange exchange) {
        return exchange.context().request().method().equals(HttpMethod.HEAD);
    }
}

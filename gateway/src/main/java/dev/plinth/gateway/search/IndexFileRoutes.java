package dev.plinth.gateway.search;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.search.IndexFileContract;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.BodyStreams;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.util.Map;

/** The two ends of an index that is built on another machine. */
final class IndexFileRoutes {
    private static final String PATH = "/api/collections/:table/index/file";

    private final Bus bus;
    private final BodyStreams bodyStreams;

    IndexFileRoutes(Bus bus, Settings settings) {
        this.bus = bus;
        this.bodyStreams = new BodyStreams(bus, settings);
    }

    void mount(Routes routes) {
        routes.get(PATH, Route.Audience.ADMINS, "Download a shard's vectors, to index them elsewhere")
                .handle(this::download);
        routes.post(PATH, Route.Audience.ADMINS, "Install an index that was built elsewhere")
                .onReplica(OnReplica.ANSWER)
                .streaming()
                .handle(this::install);
    }

    private Future<Reply> download(Exchange exchange) {
        Map<String, String> headers = Map.of("content-type", "application/octet-stream", "cache-control", "no-store");
        return bus.call(IndexFileContract.DOWNLOAD, shard(exchange))
                .compose(file -> bodyStreams.send(file, exchange, 200, headers));
    }

    private Future<Reply> install(Exchange exchange) {
        IndexFileContract.OfShard shard = shard(exchange);
        return bodyStreams
                .receive(
                        exchange, file -> bus.call(IndexFileContract.UPLOAD, new IndexFileContract.Upload(shard, file)))
                .map(status -> Reply.rendered(200, status.json()));
    }

    private static IndexFileContract.OfShard shard(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        return new IndexFileContract.OfShard(
                SearchRoutes.index(exchange), parameters.integer("shard", 0, 0), parameters.text("node"));
    }
}

package dev.plinth.core.stream;

import static dev.plinth.core.settings.SettingRegistry.STREAM_IDLE_TIMEOUT;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import dev.plinth.core.contract.stream.StreamContract.Piece;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/**
 * Carries a {@link Source} across the bus. The reader asks for each piece, which acknowledges the one before, so at
 * most one is in flight. A source is closed when it ends, fails, is closed by its reader, or is left unread too long.
 */
public final class Streams<T extends Piece> {
    private static final Endpoint<Nothing, Nothing> CLOSE = Endpoint.of("stream.close", Nothing.class, Nothing.class);

    private final Bus bus;
    private final Endpoint<Nothing, T> next;
    private final Duration patience;

    /** Both ends of a conversation make their own, for the same type. */
    public Streams(Bus bus, Class<T> pieceType, Settings settings) {
        this.bus = bus;
        this.patience = settings.get(STREAM_IDLE_TIMEOUT);
        // A source that is itself waiting gets the time to give up first, with its own reason.
        this.next = Endpoint.of("stream.next", Nothing.class, pieceType).waiting(patience.plusSeconds(10));
    }

    /** How long either end waits for the other. */
    public Duration patience() {
        return patience;
    }

    /** Takes the source over. Call it on a verticle's context, where the source is then read and closed. */
    public Future<Offer> offer(Source<T> source) {
        Offer offer = new Offer(bus.nodes().self().id(), UUID.randomUUID().toString());
        OfferedSource<T> offered = new OfferedSource<>(bus.vertx(), source, patience);
        return Future.all(
                        bus.serve(of(offer, next), _ -> offered.next()).onSuccess(offered::cancelOnClose),
                        bus.serve(of(offer, CLOSE), _ -> {
                                    offered.close();
                                    return Future.succeededFuture(Nothing.NOTHING);
                                })
                                .onSuccess(offered::cancelOnClose))
                .onFailure(_ -> offered.close())
                .map(offer);
    }

    public Source<T> open(Offer offer) {
        AtomicBoolean over = new AtomicBoolean();
        return new Source<>() {
            @Override
            public Future<T> next() {
                return bus.call(of(offer, next), Nothing.NOTHING).map(piece -> {
                    over.compareAndSet(false, piece.last());
                    return piece;
                });
            }

            @Override
            public void close() {
                if (!over.getAndSet(true)) {
                    // If this is lost, the source times out.
                    bus.call(of(offer, CLOSE), Nothing.NOTHING);
                }
            }
        };
    }

    /**
     * Gives each piece to {@code sink}, and asks for the next when the sink's future succeeds. Closes the source.
     *
     * @return the last piece
     */
    public static <T extends Piece> Future<T> drain(Source<T> source, Function<T, Future<?>> sink) {
        Promise<T> drained = Promise.promise();
        drainInto(source, sink, drained);
        return drained.future().andThen(_ -> source.close());
    }

    private static <R> Endpoint<Nothing, R> of(Offer offer, Endpoint<Nothing, R> step) {
        return step.instance(offer.id()).on(offer.node());
    }

    /** Completes one promise, since a chain of composed futures would grow with the stream. */
    private static <T extends Piece> void drainInto(Source<T> source, Function<T, Future<?>> sink, Promise<T> drained) {
        source.next()
                .compose(piece -> sink.apply(piece).map(piece))
                .onComplete(
                        piece -> {
                            if (piece.last()) {
                                drained.complete(piece);
                            } else {
                                drainInto(source, sink, drained);
                            }
                        },
                        drained::fail);
    }
}

package dev.plinth.bench.measure;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Sends requests at a steady rate whether or not they are answered, as independent users do. wrk waits for answers. */
public final class Arrivals implements AutoCloseable {
    /** The status of a request whose connection failed. */
    public static final int NO_ANSWER = 0;

    private static final int MOST_CONNECTIONS = 15_000;
    private static final long TICK_MILLISECONDS = 2;

    private final Vertx vertx =
            Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setPreferNativeTransport(true));
    private final HttpClient http =
            vertx.createHttpClient(new HttpClientOptions(), new PoolOptions().setHttp1MaxSize(MOST_CONNECTIONS));
    private final Random random = new Random(1105);

    /** Times count from when the request was due, so a late sender hides no delay. */
    public record Answer(double dueSecond, int status, double millis) {
        public boolean succeeded() {
            return status / 100 == 2;
        }
    }

    /** Takes the loads in turn, and returns once every request is answered. */
    public List<Answer> send(List<Load> mix, double perSecond, int seconds) {
        long start = System.nanoTime();
        long total = Math.round(perSecond * seconds);
        List<Future<Answer>> sent = new ArrayList<>();
        Promise<Void> allSent = Promise.promise();
        vertx.setPeriodic(TICK_MILLISECONDS, timer -> {
            while (sent.size() < total && sent.size() < secondsSince(start) * perSecond) {
                double due = sent.size() / perSecond;
                sent.add(status(mix.get(sent.size() % mix.size()))
                        .map(status -> new Answer(due, status, 1e3 * (secondsSince(start) - due))));
            }
            if (sent.size() == total && vertx.cancelTimer(timer)) {
                allSent.complete();
            }
        });
        allSent.future().await();
        return sent.stream().map(answer -> answer.await()).toList();
    }

    @Override
    public void close() {
        vertx.close().await();
    }

    private Future<Integer> status(Load load) {
        long n = random.nextLong(load.lowest(), load.highest() + 1);
        RequestOptions options = new RequestOptions()
                .setMethod(HttpMethod.valueOf(load.method()))
                .setAbsoluteURI(load.server() + load.path(n));
        load.headers().forEach(options::putHeader);
        return http.request(options)
                .compose(request -> (load.body().isEmpty() ? request.send() : request.send(load.body(n)))
                        .compose(response -> response.end().map(response.statusCode())))
                .otherwise(NO_ANSWER);
    }

    private static double secondsSince(long start) {
        return (System.nanoTime() - start) / 1e9;
    }
}

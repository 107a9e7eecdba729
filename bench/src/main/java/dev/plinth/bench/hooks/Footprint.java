package dev.plinth.bench.hooks;

import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.server.Memory;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.cli.client.ApiClient;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** How long ten functions take to start, and how much memory their processes then hold. */
final class Footprint {
    private static final int FUNCTIONS = 10;
    private static final int CALLS = 500;

    /** It uses the web APIs, which a process loads only then. */
    private static final String CODE = """
            const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(ctx.request.url));
            return Response.json({digest: new Uint8Array(digest).toHex()});""";

    private Footprint() {}

    /** The server must have run no script yet. */
    static MarkdownTable measure(PlinthServer plinth) {
        ApiClient admin = plinth.admin().client();
        List<String> paths = IntStream.range(0, FUNCTIONS)
                .mapToObj(number -> "/digest" + number)
                .toList();
        paths.forEach(path -> admin.send("POST", "/api/route_definition", Map.of("path", path, "code", CODE)));
        double[] firstCalls = paths.stream()
                .mapToDouble(path -> millisToCall(admin, path))
                .sorted()
                .toArray();
        for (int call = 0; call < CALLS; call++) {
            paths.forEach(path -> millisToCall(admin, path));
        }
        double megabytes = plinth.process()
                .handle()
                .descendants()
                .filter(process -> process.info().command().orElse("").contains("/deno-"))
                .mapToDouble(Memory::megabytes)
                .sum();
        return new MarkdownTable("Functions", "First call, median ms", "Slowest first call, ms", "Their processes, MB")
                .row(FUNCTIONS, firstCalls[FUNCTIONS / 2], firstCalls[FUNCTIONS - 1], megabytes);
    }

    private static double millisToCall(ApiClient client, String path) {
        long began = System.nanoTime();
        client.get("/api" + path);
        return (System.nanoTime() - began) / 1e6;
    }
}

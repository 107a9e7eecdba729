package dev.plinth.bench.files;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.server.Memory;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.ServerProcess;
import dev.plinth.bench.server.Tool;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.core.json.Json;
import dev.plinth.core.stream.SizeAndDigest;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A large file up and down through a server with a small heap, on each kind of store. */
@Command(
        description = "Measure the upload and download of one large file, on disk and on S3Proxy.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true,
        sortOptions = false)
public final class FilesBenchmark implements Runnable {
    private static final String BOUNDARY = "a-boundary-for-the-benchmark";
    private static final String S3PROXY = """
            s3proxy.endpoint=http://127.0.0.1:%d
            s3proxy.authorization=aws-v2-or-v4
            s3proxy.identity=bench
            s3proxy.credential=bench
            jclouds.provider=filesystem
            jclouds.filesystem.basedir=%s
            """;

    @Option(names = "--megabytes", description = "The size of the file.")
    private long megabytes = 2_048;

    @Option(names = "--heap", description = "The server's heap, as -Xmx takes it.")
    private String heap = "256m";

    @Override
    public void run() {
        MarkdownTable table =
                new MarkdownTable("Store", "Up, MB a second", "Down, MB a second", "Server's memory, MB", "SHA-256");
        measure("Disk", _ -> Map.of(), table);
        measure("S3Proxy", FilesBenchmark::startS3Proxy, table);
        System.out.printf(
                "%s MB, a heap of %s; %s.%n%n%s",
                MarkdownTable.figure(megabytes), heap, MarkdownTable.machine(), table);
    }

    private void measure(String store, Function<Workspace, Map<String, String>> prepare, MarkdownTable table) {
        try (Workspace workspace = new Workspace();
                HttpClient http = HttpClient.newBuilder()
                        .version(HttpClient.Version.HTTP_1_1)
                        .build()) {
            Map<String, String> settings = new HashMap<>(prepare.apply(workspace));
            settings.put("PLINTH_JAVA_OPTIONS", "-Xmx" + heap);
            PlinthServer server = PlinthServer.start(workspace, "{}", settings);
            Noise content = new Noise(megabytes << 20);
            long start = System.nanoTime();
            JsonNode file = upload(http, server, content);
            long uploaded = System.nanoTime();
            String received = download(http, server, file.path("id").asText());
            long downloaded = System.nanoTime();
            if (!received.equals(content.sha256())
                    || !received.equals(file.path("sha256").asText())) {
                throw new CommandFailure("The file that came down from " + store + " is not the one that went up.");
            }
            table.row(
                    store,
                    megabytes * 1e9 / (uploaded - start),
                    megabytes * 1e9 / (downloaded - uploaded),
                    Memory.megabytes(server.process().handle()),
                    "the same");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private static JsonNode upload(HttpClient http, PlinthServer server, InputStream content)
            throws IOException, InterruptedException {
        HttpRequest.Builder request = request(server, "/api/files")
                .header("Content-Type", "multipart/form-data; boundary=" + BOUNDARY)
                .POST(BodyPublishers.concat(
                        BodyPublishers.ofString("--" + BOUNDARY
                                + "\r\nContent-Disposition: form-data; name=\"file\"; filename=\"noise.bin\"\r\n\r\n"),
                        BodyPublishers.ofInputStream(() -> content),
                        BodyPublishers.ofString("\r\n--" + BOUNDARY + "--\r\n")));
        HttpResponse<String> response = http.send(request.build(), BodyHandlers.ofString());
        if (response.statusCode() != 201) {
            throw new CommandFailure("The upload failed: " + response.body());
        }
        return Json.read(response.body());
    }

    private static String download(HttpClient http, PlinthServer server, String id)
            throws IOException, InterruptedException {
        try (InputStream body = http.send(request(server, "/api/assets/" + id).build(), BodyHandlers.ofInputStream())
                .body()) {
            return SizeAndDigest.copy(body, OutputStream.nullOutputStream()).sha256();
        }
    }

    private static HttpRequest.Builder request(PlinthServer server, String path) {
        return HttpRequest.newBuilder(server.url().resolve(path))
                .header("Authorization", "Bearer " + server.admin().token());
    }

    /** Gives the settings of a server that uses it. */
    private static Map<String, String> startS3Proxy(Workspace workspace) {
        Path tests = Workspace.checkout().resolve("tests/e2e");
        Path jar = tests.resolve("target/tools/s3proxy.jar");
        if (!Files.exists(jar)) {
            Tool.run(List.of("mvn", "--batch-mode", "--quiet", "--file", tests.toString(), "dependency:copy@s3proxy"));
        }
        int port = Workspace.freePort();
        workspace.folder("s3/bench");
        Path properties = workspace.write("s3proxy.properties", S3PROXY.formatted(port, workspace.folder("s3")));
        List<String> command = List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-jar",
                jar.toString(),
                "--properties",
                properties.toString());
        ServerProcess proxy = workspace.own(new ServerProcess(
                ServerProcess.command(Map.of(), command), properties.resolveSibling("s3proxy.log"), port, "/healthz"));
        proxy.start();
        return Map.of(
                "FILE_STORAGE", "s3",
                "S3_ENDPOINT", proxy.url().toString(),
                "S3_REGION", "us-east-1",
                "S3_BUCKET", "bench",
                "S3_ACCESS_KEY_ID", "bench",
                "S3_SECRET_ACCESS_KEY", "bench");
    }
}

package dev.plinth.e2e.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** An S3 server on loopback, in a JVM of its own, with each bucket a folder. */
final class S3Proxy implements AutoCloseable {
    static final String BUCKET = "plinth";

    private final Path folder = Scratch.folder();
    private final int port = Scratch.freePort();
    private final Process process;

    S3Proxy() throws IOException {
        Files.createDirectories(bucket());
        Path properties = Scratch.file("s3proxy.properties", """
                s3proxy.endpoint=http://127.0.0.1:%d
                s3proxy.authorization=aws-v2-or-v4
                s3proxy.identity=test-id
                s3proxy.credential=test-secret
                jclouds.provider=filesystem
                jclouds.filesystem.basedir=%s
                """.formatted(port, folder));
        process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-jar",
                        "target/tools/s3proxy.jar",
                        "--properties",
                        properties.toString())
                .redirectErrorStream(true)
                .redirectOutput(properties.resolveSibling("s3proxy.log").toFile())
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
    }

    /** The settings of a server that keeps its files here. */
    Map<String, String> settings() {
        return Map.of(
                "FILE_STORAGE", "s3",
                "S3_ENDPOINT", "http://127.0.0.1:" + port,
                "S3_REGION", "us-east-1",
                "S3_BUCKET", BUCKET,
                "S3_PREFIX", "images",
                "S3_ACCESS_KEY_ID", "test-id",
                "S3_SECRET_ACCESS_KEY", "test-secret");
    }

    Path bucket() {
        return folder.resolve(BUCKET);
    }

    void awaitReady() {
        Eventually.holds("S3Proxy listens", () -> {
            assertThat(process.isAlive()).as("S3Proxy runs").isTrue();
            try (Socket _ = new Socket(InetAddress.getLoopbackAddress(), port)) {
                return true;
            } catch (IOException notYet) {
                return false;
            }
        });
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}

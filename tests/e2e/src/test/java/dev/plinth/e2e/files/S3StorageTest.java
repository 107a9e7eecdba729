package dev.plinth.e2e.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class S3StorageTest extends StorageSuite {
    private final S3Proxy s3 = new S3Proxy();
    private final TestServer server = TestServer.create().with("FILE_SWEEP_INTERVAL", "100ms");

    S3StorageTest() throws IOException {
        s3.settings().forEach(server::with);
        server.start();
        s3.awaitReady();
    }

    @Override
    TestServer server() {
        return server;
    }

    @Override
    Path storage() {
        return s3.bucket();
    }

    @AfterAll
    void stop() {
        server.close();
        s3.close();
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void anUnreachableStoreGivesAClearErrorAndNoRecord() {
        String stored = Form.ofText("stored").upload(admin());
        long files = fileCount();

        s3.close();

        Form.ofText("lost").send(admin()).expectError(503, "UNAVAILABLE", "S3 store cannot be reached");
        admin().get("/api/assets/" + stored).expectError(503, "UNAVAILABLE", "S3 store cannot be reached");
        assertThat(fileCount()).isEqualTo(files);
    }
}

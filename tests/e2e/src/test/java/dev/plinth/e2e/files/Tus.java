package dev.plinth.e2e.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import java.util.Arrays;
import java.util.Base64;

/** The requests of the tus protocol. */
record Tus(Client client) {
    static final String UPLOADS = "/api/files/tus";
    static final String BYTES = "application/offset+octet-stream";

    Tus {
        client = client.withHeader("Tus-Resumable", "1.0.0");
    }

    Response begin(long length, String filename) {
        return client.withHeader("Upload-Length", Long.toString(length))
                .withHeader(
                        "Upload-Metadata", "filename " + Base64.getEncoder().encodeToString(filename.getBytes(UTF_8)))
                .send("POST", UPLOADS);
    }

    /** Gives the new upload's id. */
    String begin(long length) {
        return begin(length, "video.bin")
                .expect(201)
                .header("location")
                .orElseThrow()
                .replace(UPLOADS + "/", "");
    }

    Response send(String id, byte[] content, int from, int to) {
        return client.withHeader("Upload-Offset", Integer.toString(from))
                .withContentType(BYTES)
                .patch(UPLOADS + "/" + id, Arrays.copyOfRange(content, from, to));
    }

    Response head(String id) {
        return client.send("HEAD", UPLOADS + "/" + id);
    }

    int offset(String id) {
        return Integer.parseInt(head(id).expect(200).header("upload-offset").orElseThrow());
    }
}

package dev.plinth.e2e.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import java.io.ByteArrayOutputStream;
import java.util.Random;

/** A {@code multipart/form-data} body, written as a browser writes it. */
public final class Form {
    static final String TYPE = "multipart/form-data; boundary=plinth-boundary";

    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    public static Form of(String filename, String type, byte[] content) {
        return new Form().file(filename, type, content);
    }

    public static Form ofText(String text) {
        return of("note.txt", "text/plain", text.getBytes(UTF_8));
    }

    /** The same bytes for the same size. */
    public static byte[] noise(int size) {
        byte[] content = new byte[size];
        new Random(size).nextBytes(content);
        return content;
    }

    Form file(String filename, String type, byte[] content) {
        String escaped = filename.replace("\"", "%22").replace("\r", "%0D").replace("\n", "%0A");
        return part("name=\"file\"; filename=\"" + escaped + "\"\r\nContent-Type: " + type, content);
    }

    public Form field(String name, String value) {
        return part("name=\"" + name + "\"", value.getBytes(UTF_8));
    }

    Form part(String disposition, byte[] content) {
        bytes.writeBytes(
                ("--plinth-boundary\r\nContent-Disposition: form-data; " + disposition + "\r\n\r\n").getBytes(UTF_8));
        bytes.writeBytes(content);
        bytes.writeBytes("\r\n".getBytes(UTF_8));
        return this;
    }

    byte[] body() {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        whole.writeBytes(bytes.toByteArray());
        whole.writeBytes("--plinth-boundary--\r\n".getBytes(UTF_8));
        return whole.toByteArray();
    }

    public Response send(Client client) {
        return client.withContentType(TYPE).post("/api/files", body());
    }

    /** Gives the new file's id. */
    public String upload(Client client) {
        return send(client).expect(201).at("/id").asText();
    }
}

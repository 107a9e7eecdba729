package dev.plinth.e2e.files;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The files' part of the access matrix. Ann uploads; Bob and the anonymous get only what something gives them. */
class FileAccessTest {
    private static final TestServer SERVER = TestServer.shared();
    private static final Client ADMIN = SERVER.adminInNewDatabase();
    private static final User ANN = SERVER.newUser();
    private static final User BOB = SERVER.newUser();
    private static final Client ANONYMOUS = SERVER.anonymous();
    private static final String LETTERS = "/api/collections/file_letters/records";

    @BeforeAll
    static void openUploads() {
        ADMIN.patch("/api/table_definition/file_definition", """
                {"createRule": "@request.auth.id != null && filesize < 100", "viewRule": "filename = 'for all.txt'"}""").ok();
        SERVER.admin().post("/api/table_definition", """
                {"name": "file_letters", "columns": [{"name": "reader", "type": "varchar"}, {"name": "scan", "type": "file"},
                  {"name": "draft", "type": "file", "readRule": "reader = 'nobody'"}],
                 "viewRule": "reader = @request.auth.id", "createRule": "", "updateRule": "reader = @request.auth.id"}""").ok();
    }

    @AfterAll
    static void closeUploads() {
        ADMIN.patch("/api/table_definition/file_definition", "{\"createRule\": null, \"viewRule\": null}")
                .ok();
    }

    @Test
    void aPrivateFileIsForItsUploaderAndAdmins() {
        String id = Form.ofText("mine").upload(ANN.client());

        assertThat(readers(id)).containsExactly("admin", "ann");
        for (Client stranger : List.of(BOB.client(), ANONYMOUS)) {
            stranger.patch("/api/files/" + id, "{\"isPublic\": true}").expect(404);
            stranger.delete("/api/files/" + id).expect(404);
        }
        assertThat(ANN.client().get("/api/files/" + id).ok().has("storageKey")).isFalse();
        ANN.client().delete("/api/files/" + id).expect(204);
        assertThat(readers(id)).isEmpty();
    }

    @Test
    void aPublicFileOrOneThatTheViewRuleOpensIsReadByAllAndChangedByItsUploader() {
        for (String change : List.of("{\"isPublic\": true}", "{\"filename\": \"for all.txt\"}")) {
            String id = Form.ofText("ours").upload(ANN.client());
            ANN.client().patch("/api/files/" + id, change).expect(200);

            assertThat(readers(id)).containsExactly("admin", "ann", "anonymous", "bob");
            BOB.client().patch("/api/files/" + id, "{\"filename\": \"bob's\"}").expect(403);
            BOB.client().delete("/api/files/" + id).expect(403);
            ANONYMOUS.delete("/api/files/" + id).expect(401);
        }
    }

    @Test
    void theCreateRuleSeesTheFileAndAFolderMustBeVisible() {
        String folder = ADMIN.post("/api/collections/folder_definition/records", Map.of("name", "closed"))
                .at("/id")
                .asText();

        Form.ofText("x").send(ANONYMOUS).expect(401);
        Form.ofText("x".repeat(100)).send(ANN.client()).expectError(403, "FORBIDDEN", "createRule");
        Form.ofText("x").field("folder", folder).send(ANN.client()).expect(403);
        ANN.client()
                .patch("/api/files/" + Form.ofText("x").upload(ANN.client()), Map.of("folder", folder))
                .expect(403);
    }

    @Test
    void aFileIsReadByWhoeverMayReadAFieldThatHoldsIt() {
        String scan = Form.ofText("scan").upload(ANN.client());
        String draft = Form.ofText("draft").upload(ANN.client());
        String letter = LETTERS + "/"
                + ANN.client()
                        .post(LETTERS, Map.of("reader", BOB.id(), "scan", scan, "draft", draft))
                        .expect(201)
                        .at("/id");

        assertThat(readers(scan)).containsExactly("admin", "ann", "bob");
        assertThat(readers(draft)).containsExactly("admin", "ann");
        BOB.client().patch(letter, Map.of("scan", scan)).expect(200);
        SERVER.admin().patch(letter, Map.of("reader", "someone else")).expect(200);
        assertThat(readers(scan)).containsExactly("admin", "ann");
    }

    @Test
    void linkingAFileNeedsTheRightToReadIt() {
        String anns = Form.ofText("mine").upload(ANN.client());
        String letter = LETTERS + "/"
                + BOB.client().post(LETTERS, Map.of("reader", BOB.id())).at("/id");

        BOB.client().post(LETTERS, Map.of("reader", BOB.id(), "scan", anns)).expectError(409, "FOREIGN_KEY_VIOLATION");
        BOB.client().patch(letter, Map.of("scan", anns)).expectError(409, "FOREIGN_KEY_VIOLATION", "does not exist");
        SERVER.admin().patch(letter, Map.of("scan", UUID.randomUUID())).expectError(409, "FOREIGN_KEY_VIOLATION");
        assertThat(readers(anns)).containsExactly("admin", "ann");
    }

    @Test
    void deletingAFileClearsItsIdsOrIsRefused() {
        ADMIN.post("/api/table_definition", """
                {"name": "deeds", "columns": [{"name": "original", "type": "file", "isNullable": false},
                  {"name": "copy", "type": "file"}]}""").ok();
        String original = Form.ofText("original").upload(ADMIN);
        String copy = Form.ofText("copy").upload(ADMIN);
        ADMIN.post("/api/deeds", Map.of("original", original, "copy", copy)).ok();

        ADMIN.delete("/api/files/" + original).expectError(409, "FOREIGN_KEY_VIOLATION", "deeds", "original");
        ADMIN.delete("/api/files/" + copy).expect(204);

        assertThat(ADMIN.get("/api/deeds/1").at("/data/0/copy").isNull()).isTrue();
        assertThat(ADMIN.get("/api/assets/" + original).text()).isEqualTo("original");
    }

    @Test
    void aLinkThatRacesADeleteNeverDangles() {
        for (int round = 0; round < 10; round++) {
            String id = Form.ofText("contested").upload(ADMIN);
            CompletableFuture<Response> deletion =
                    CompletableFuture.supplyAsync(() -> ADMIN.delete("/api/files/" + id));
            assertThat(SERVER.admin().post(LETTERS, Map.of("scan", id)).status())
                    .isIn(201, 409);
            deletion.join().expect(204);

            assertThat(SERVER.admin()
                            .get(LETTERS, "filter", "scan = '" + id + "'")
                            .at("/items"))
                    .isEmpty();
        }
    }

    @Test
    void nobodyWritesWhatDescribesTheBytes() {
        ObjectNode file = (ObjectNode) Form.ofText("fixed").send(ANN.client()).ok();
        String id = file.path("id").asText();
        Map<String, Object> changes = Map.of(
                "sha256",
                "0",
                "filesize",
                1,
                "mimetype",
                "text/html",
                "storageKey",
                UUID.randomUUID(),
                "uploadedBy",
                BOB.id());

        changes.forEach((field, value) -> {
            ADMIN.patch("/api/file_definition/" + id, Map.of(field, value)).expectError(400, "INVALID_VALUE", field);
            ADMIN.patch("/api/files/" + id, Map.of(field, value)).expect(400);
            ANN.client().patch("/api/files/" + id, Map.of(field, value)).expect(403);
        });
        file.put("storageKey", UUID.randomUUID().toString()).remove("id");
        ADMIN.post("/api/file_definition", file).expectError(400, "INVALID_REQUEST", "uploading");
        ADMIN.post("/api/folder_definition", Map.of("name", "nested", "files", List.of(file)))
                .expect(400);
    }

    @Test
    void aSignedUrlOpensOneFileForAWhile() {
        String id = Form.ofText("signed").upload(ANN.client());
        String other = Form.ofText("other").upload(ANN.client());
        String url = ANN.client()
                .send("POST", "/api/files/" + id + "/sign")
                .at("/url")
                .asText();
        String brief = ANN.client()
                .post("/api/files/" + id + "/sign", Map.of("expiresIn", 1))
                .at("/url")
                .asText();

        assertThat(ANONYMOUS.get(url).expect(200).text()).isEqualTo("signed");
        ANONYMOUS.get(url.replace(id, other)).expectError(403, "FORBIDDEN", "not valid");
        ANONYMOUS.get(url.replace("expires=", "expires=1")).expectError(403, "FORBIDDEN", "not valid");
        Eventually.passes(() -> ANONYMOUS.get(brief).expectError(403, "FORBIDDEN", "expired"));
    }

    /** Who gets the bytes, which must be those who get the record, a transform's verdict and a signed URL. */
    private static List<String> readers(String id) {
        Map<String, Client> callers =
                new TreeMap<>(Map.of("admin", ADMIN, "ann", ANN.client(), "bob", BOB.client(), "anonymous", ANONYMOUS));
        callers.values().removeIf(client -> {
            int status = client.get("/api/assets/" + id).status();
            assertThat(status).isIn(200, 404);
            client.get("/api/files/" + id).expect(status);
            client.get("/api/assets/" + id + "?width=1").expect(status == 200 ? 400 : 404);
            client.send("POST", "/api/files/" + id + "/sign").expect(status);
            return status != 200;
        });
        return List.copyOf(callers.keySet());
    }
}

package dev.plinth.query.files;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.contract.files.FileRecordsContract;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.Row;
import io.vertx.core.Future;

/** Answers the {@link DataCall}s of {@code ctx.files}, in whatever transaction the script is in. */
public final class FileDataCalls {
    private FileDataCalls() {}

    public static Future<JsonNode> find(Reader reader, FieldCipher cipher, Access access, DataCall call) {
        return new FileReads(reader, cipher).get(access, call.id()).map(Json::tree);
    }

    /** Blocks. */
    public static DataCall.Result create(WriteSession session, FieldCipher cipher, Access access, DataCall call) {
        FileRecordsContract.Create staged = Json.read(Json.bytes(call.values()), FileRecordsContract.Create.class);
        Row row = new FileWrites(session, access).createStaged(staged);
        return new DataCall.Result(Json.tree(new FileReads(session.reader(), cipher).describe(access, row)));
    }
}

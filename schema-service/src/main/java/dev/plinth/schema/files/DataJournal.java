package dev.plinth.schema.files;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the data files' writes through the query engine, each in one transaction with the note that it has run. */
final class DataJournal {
    private static final Logger log = LoggerFactory.getLogger(DataJournal.class);
    private static final String TABLE = "_data_journal";
    private static final long RETRY_MILLIS = 250;
    private static final int RETRIES_BEFORE_LOG = 40;

    private final Bus bus;

    DataJournal(Bus bus) {
        this.bus = bus;
    }

    /** The query engine may be another process, which starts later. */
    void awaitEngine() {
        for (int attempt = 1;
                !bus.call(RecordsContract.READY, Nothing.NOTHING)
                        .map(true)
                        .otherwise(false)
                        .await();
                attempt++) {
            if (attempt % RETRIES_BEFORE_LOG == 0) {
                log.info("Waiting for the query service, to apply the data files");
            }
            bus.vertx().timer(RETRY_MILLIS).await();
        }
    }

    boolean has(String digest) {
        Query query = Query.where(Filter.where("id", Operator.EQUAL, digest), 1);
        return !Json.read(
                        bus.call(RecordsContract.LIST, ListRequest.of(Scope.SYSTEM, TABLE, query))
                                .await()
                                .items(),
                        JsonNode.class)
                .isEmpty();
    }

    /** Does nothing if another node notes the first digest first. A refusal names the place of its write. */
    void runOnce(List<String> digests, List<DataWrite> data) {
        List<Write> writes = new ArrayList<>();
        digests.forEach(
                digest -> writes.add(new Write.Create(TABLE, Json.object().put("id", digest), Selection.NOTHING)));
        data.forEach(item -> writes.add(item.write()));
        try {
            bus.call(RecordsContract.WRITE, new WriteRequest(Scope.SYSTEM, writes, true, Rendering.PLAIN, null))
                    .await();
        } catch (PlinthException refusal) {
            if (!has(digests.getFirst())) {
                int index = refusal.details().path("index").asInt(-1) - digests.size();
                throw index < 0
                        ? refusal
                        : refusal.code()
                                .because(refusal.getMessage().replaceFirst("^Request \\d+: ", ""))
                                .at(data.get(index).place().path());
            }
        }
    }
}

package dev.plinth.query.hooks;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.contract.scripts.TransactionContract;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.files.FileDataCalls;
import dev.plinth.query.request.Writer;
import dev.plinth.query.search.SearchContext;
import dev.plinth.query.write.HookNesting;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.RecordStore;
import dev.plinth.store.TableUse;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.List;
import java.util.Set;

/** Answers scripts' database calls and transactions, and keeps the table that each hook names in step with renames. */
public final class HooksVerticle extends VerticleBase {
    private static final int MOST_FILE_WRITES = 1_024;

    private final Bus bus;
    private final RecordStore store;
    private final Transactions transactions;
    private final BusHooks hooks;
    private final JoinedCalls joined;
    private final FieldCipher cipher;
    private final Limits limits;
    private final CatalogFollower catalogs;
    private final Procedures fileWrites;

    public HooksVerticle(
            Bus bus,
            RecordStore store,
            Transactions transactions,
            BusHooks hooks,
            JoinedCalls joined,
            FieldCipher cipher,
            Limits limits) {
        this.bus = bus;
        this.store = store;
        this.transactions = transactions;
        this.hooks = hooks;
        this.joined = joined;
        this.cipher = cipher;
        this.limits = limits;
        this.catalogs = new CatalogFollower(bus);
        this.fileWrites = new Procedures(bus.vertx(), "files of scripts", MOST_FILE_WRITES);
    }

    record Binding(int id, long tableId, String collection) {}

    @Override
    public Future<?> start() {
        SearchContext engine = new SearchContext(bus, store.outbox(), store.openReader());
        ScriptTransactions scripts = new ScriptTransactions(bus, transactions, joined, store.settings());
        Writer writer = new Writer(vertx, transactions, cipher);
        Procedures renames = new Procedures(vertx, "renames", 64);
        return Future.all(
                joined.start(),
                bus.serve(
                        TransactionContract.RUN,
                        request -> catalogs.with(catalog -> scripts.run(access(catalog, request.scope()), request))),
                hooks.start(),
                catalogs.start(),
                bus.serve(
                        DataCall.ALONE,
                        call -> catalogs.with(
                                catalog -> carryOut(access(catalog, call.scope()), call, engine, writer))),
                bus.listen(CatalogContract.CHANGED, _ -> renames.run(this::followRenames)));
    }

    private Access access(Catalog catalog, Scope scope) {
        return new Access(catalog, scope.caller(), limits, bus.clock().instant());
    }

    private Future<DataCall.Result> carryOut(Access access, DataCall call, SearchContext engine, Writer writer) {
        if (!call.operation().writes()) {
            return DataReads.answer(engine, cipher, access, call);
        }
        if (call.operation() == DataCall.Operation.CREATE_FILE) {
            return fileWrites.run(() -> transactions.run(
                    HookNesting.ofScript(call.depth()),
                    TableUse.ANY_WRITE,
                    false,
                    session -> FileDataCalls.create(session, cipher, access, call)));
        }
        WriteRequest request = DataWrites.request(access, call);
        // A shared commit knows nothing of who asked, which hooks' depth and the audit log need.
        Future<WriteReply> written = call.depth() == 0 && !AuditContract.covers(call.table())
                ? writer.write(access, request)
                : writer.alone(access, request, HookNesting.ofScript(call.depth()));
        return written.map(reply -> {
            if (call.operation() == DataCall.Operation.ENQUEUE) {
                bus.publish(
                        RecordsContract.SYSTEM_TABLES_WRITTEN,
                        new RecordsContract.SystemTablesWritten(Set.of(call.table())));
            }
            return DataWrites.result(call, reply);
        });
    }

    /** Only for show: a hook is bound to its table by id. */
    private Nothing followRenames() {
        Catalog catalog = catalogs.await();
        SystemRecords<Binding> bindings = new SystemRecords<>(
                bus,
                HookDefinition.TABLE,
                Binding.class,
                new Selection(List.of("id", "tableId", "collection"), List.of()));
        for (Binding binding : bindings.list(Filter.EVERYTHING)) {
            catalog.definition(binding.tableId())
                    .filter(table -> !table.name().equals(binding.collection()))
                    .ifPresent(table -> bindings.write(new Write.UpdateWhere(
                            HookDefinition.TABLE,
                            Filter.and(
                                    Filter.where("id", Operator.EQUAL, binding.id()),
                                    Filter.where("tableId", Operator.EQUAL, table.id())),
                            Json.object().put("collection", table.name()),
                            null)));
        }
        return Nothing.NOTHING;
    }
}

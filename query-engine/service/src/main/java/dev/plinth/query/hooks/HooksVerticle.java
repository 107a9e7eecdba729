package dev.plinth.query.hooks;

import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.request.Writer;
import dev.plinth.query.write.HookNesting;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.List;

/** Answers scripts' database calls, and keeps the table that each hook names in step with renames. */
public final class HooksVerticle extends VerticleBase {
    private final Bus bus;
    private final RecordStore store;
    private final Transactions transactions;
    private final BusHooks hooks;
    private final FieldCipher cipher;
    private final Limits limits;
    private final CatalogFollower catalogs;

    public HooksVerticle(
            Bus bus, RecordStore store, Transactions transactions, BusHooks hooks, FieldCipher cipher, Limits limits) {
        this.bus = bus;
        this.store = store;
        this.transactions = transactions;
        this.hooks = hooks;
        this.cipher = cipher;
        this.limits = limits;
        this.catalogs = new CatalogFollower(bus);
    }

    record Binding(int id, long tableId, String collection) {}

    @Override
    public Future<?> start() {
        Reader reader = store.openReader();
        Writer writer = new Writer(vertx, transactions, cipher);
        Procedures renames = new Procedures(vertx, "renames", 64);
        return Future.all(
                hooks.start(),
                catalogs.start(),
                bus.serve(DataCall.ALONE, call -> catalogs.with(catalog -> carryOut(catalog, call, reader, writer))),
                bus.listen(CatalogContract.CHANGED, _ -> renames.run(this::followRenames)));
    }

    private Future<DataCall.Result> carryOut(Catalog catalog, DataCall call, Reader reader, Writer writer) {
        Access access =
                new Access(catalog, call.scope().caller(), limits, bus.clock().instant());
        if (!call.operation().writes()) {
            return DataCalls.read(reader, cipher, access, call);
        }
        WriteRequest request = DataCalls.write(call);
        return (call.depth() == 0
                        ? writer.write(access, request)
                        : writer.alone(access, request, HookNesting.atDepth(call.depth())))
                .map(DataCalls::result);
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

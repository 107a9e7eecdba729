package dev.plinth.query.clusters;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.contract.clusters.Assignment;
import dev.plinth.core.contract.clusters.ClusterModel;
import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.query.read.Lister;
import dev.plinth.query.search.QueryVectors;
import java.util.List;

/** What an admin can ask of a table's saved clusterings. Blocks. */
record SavedReport(Workbench bench, Access system, Table table) {
    /** @param ready whether every row that has been written is assigned */
    static ObjectNode heading(Table table, Saved saved, boolean ready) {
        String filter = saved.filter();
        return Json.object()
                .put("name", saved.name())
                .put("state", ready ? "ready" : "assigning")
                .put("problem", saved.problem())
                .put("column", saved.column(table).map(Column::name).orElse(null))
                .put("writeTo", saved.target(table).map(Column::name).orElse(null))
                .put("filter", filter)
                .put("createdAt", saved.createdAt().toString())
                .setAll(saved.summary());
    }

    ObjectNode list() {
        long head = bench.shelf().head(table.id());
        ObjectNode answer = Json.object();
        bench.shelf().of(table).stream()
                .filter(saved -> saved.column(table).isPresent())
                .map(saved -> heading(table, saved, isReady(saved, head)))
                .forEach(answer.putArray("items")::add);
        return answer;
    }

    ObjectNode one(String name) {
        long head = bench.shelf().head(table.id());
        Saved saved = bench.shelf().named(table, name);
        return bench.models()
                .of(saved)
                .describe(
                        table,
                        new Members(system, saved).sizes(bench.reader()),
                        heading(table, saved, isReady(saved, head)));
    }

    Page members(ClustersContract.Members request) {
        Lister.requirePageFits(request.limit(), system.limits());
        return new Members(
                        system, bench.shelf().named(table, request.clustering().name()))
                .page(bench.reader(), table, request);
    }

    ObjectNode assign(ClustersContract.Assign request) {
        Saved saved = bench.shelf().named(table, request.clustering().name());
        ClusterModel model = bench.models().of(saved).model();
        List<float[]> vectors = request.text() == null
                ? QueryVectors.parse(model.dimensions(), model.metric(), "vectors", request.vectors())
                : List.of(embed(saved, request.text()));
        List<Assignment> assignments = bench.cores()
                .compute(() -> vectors.parallelStream()
                        .map(vector -> model.place(vector).orElseThrow(SavedReport::outdated))
                        .toList());
        return Json.object().putPOJO("assignments", assignments);
    }

    private float[] embed(Saved saved, String text) {
        Column column = saved.column(table).orElseThrow(SavedReport::outdated);
        return new QueryVectors(bench.bus(), new KeyedSelect(bench.reader(), table), column)
                .embed(text)
                .await();
    }

    private static PlinthException outdated() {
        return ErrorCode.CONFLICT.because("The column has changed since the clustering was made. Replace it.");
    }

    private static boolean isReady(Saved saved, long head) {
        return saved.phase() == Saved.Phase.FOLLOWING && saved.position() >= head;
    }
}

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
record ClusteringReports(ClusteringContext context, Access system, Table table) {
    /** @param ready whether every row that has been written is assigned */
    static ObjectNode heading(Table table, SavedClustering saved, boolean ready) {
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
        long head = context.clusterings().head(table.id());
        ObjectNode answer = Json.object();
        context.clusterings().of(table).stream()
                .filter(saved -> saved.column(table).isPresent())
                .map(saved -> heading(table, saved, isReady(saved, head)))
                .forEach(answer.putArray("items")::add);
        return answer;
    }

    ObjectNode one(String name) {
        long head = context.clusterings().head(table.id());
        SavedClustering saved = context.clusterings().named(table, name);
        return context.models()
                .of(saved)
                .describe(
                        table,
                        new ClusterMembers(system, saved).sizes(context.reader()),
                        heading(table, saved, isReady(saved, head)));
    }

    Page members(ClustersContract.Members request) {
        Lister.requirePageFits(request.limit(), system.limits());
        return new ClusterMembers(
                        system,
                        context.clusterings().named(table, request.clustering().name()))
                .page(context.reader(), table, request);
    }

    ObjectNode assign(ClustersContract.Assign request) {
        SavedClustering saved =
                context.clusterings().named(table, request.clustering().name());
        ClusterModel model = context.models().of(saved).model();
        List<float[]> vectors = request.text() == null
                ? QueryVectors.parse(model.dimensions(), model.metric(), "vectors", request.vectors())
                : List.of(embed(saved, request.text()));
        List<Assignment> assignments = context.cores()
                .compute(() -> vectors.parallelStream()
                        .map(vector -> model.place(vector).orElseThrow(ClusteringReports::outdated))
                        .toList());
        return Json.object().putPOJO("assignments", assignments);
    }

    private float[] embed(SavedClustering saved, String text) {
        Column column = saved.column(table).orElseThrow(ClusteringReports::outdated);
        return new QueryVectors(context.bus(), new KeyedSelect(context.reader(), table), column)
                .embed(text)
                .await();
    }

    private static PlinthException outdated() {
        return ErrorCode.CONFLICT.because("The column has changed since the clustering was made. Replace it.");
    }

    private static boolean isReady(SavedClustering saved, long head) {
        return saved.phase() == SavedClustering.Phase.FOLLOWING && saved.position() >= head;
    }
}

package dev.plinth.query.clusters;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.clusters.Assignment;
import dev.plinth.core.contract.clusters.ClusterModel;
import dev.plinth.core.contract.clusters.FitContract;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.schema.Table;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The model of a clustering, and what describes each of its clusters. */
record TrainedModel(ClusterModel model, List<Description> clusters) {
    private static final int EXAMPLES = 3;

    /** @param examples the keys of the sample's rows that are nearest to the centre */
    record Description(List<String> tags, List<String> examples) {}

    static TrainedModel of(FitContract.Fitted fitted) {
        Map<Integer, List<FitContract.Member>> members = fitted.members().stream()
                .collect(Collectors.groupingBy(member -> member.assignment().cluster()));
        return new TrainedModel(
                fitted.model(),
                IntStream.range(0, fitted.tags().size())
                        .mapToObj(cluster -> new Description(
                                fitted.tags().get(cluster), examples(members.getOrDefault(cluster, List.of()))))
                        .toList());
    }

    /** Adds the clusters to an answer. The sizes are by cluster. */
    ObjectNode describe(Table table, Map<Integer, Long> sizes, ObjectNode answer) {
        ArrayNode described =
                answer.put("noise", sizes.getOrDefault(Assignment.NOISE, 0L)).putArray("clusters");
        for (int cluster = 0; cluster < clusters.size(); cluster++) {
            ObjectNode one = described.addObject().put("cluster", cluster).put("size", sizes.getOrDefault(cluster, 0L));
            clusters.get(cluster).tags().forEach(one.putArray("tags")::add);
            clusters.get(cluster).examples().stream()
                    .map(key -> RowKeys.id(table, key))
                    .forEach(one.putArray("examples")::add);
            one.putPOJO("centre", model.centres().get(cluster).values());
        }
        return answer;
    }

    private static List<String> examples(List<FitContract.Member> members) {
        return members.stream()
                .sorted(Comparator.comparingDouble(
                        member -> requireNonNull(member.assignment().distance())))
                .limit(EXAMPLES)
                .map(FitContract.Member::key)
                .toList();
    }
}

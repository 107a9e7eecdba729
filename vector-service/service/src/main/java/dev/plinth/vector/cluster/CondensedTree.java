package dev.plinth.vector.cluster;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The second half of HDBSCAN. Links join points into ever larger groups, the shortest first. Density is one over a
 * link's length, and a cluster's stability is the sum, over its points, of the range of density through which each
 * belongs to it. A cluster is kept unless those inside it are more stable together. The group of all points never is.
 */
final class CondensedTree {
    /** Stands for the density of points that coincide. */
    private static final double GREATEST_DENSITY = 1e30;

    private final int fewestPoints;

    record Link(int one, int other, float length) {}

    /** @param reach the length of the link that joins it to another cluster */
    record Cluster(List<Integer> points, float reach) {}

    private static final class Group {
        final List<Integer> points = new ArrayList<>();

        /** The sum, over the group's points, of the density at which each joined its present cluster. */
        double densities;

        /** The best choice among the clusters that have ended inside it, and their total stability. */
        List<Cluster> kept = List.of();

        double stability;
    }

    private CondensedTree(int fewestPoints) {
        this.fewestPoints = fewestPoints;
    }

    /** @param links a spanning tree of the points */
    static List<Cluster> lastingClusters(int points, List<Link> links, int fewestPoints) {
        CondensedTree hierarchy = new CondensedTree(fewestPoints);
        Group[] groups = new Group[points];
        for (int point = 0; point < points; point++) {
            groups[point] = new Group();
            groups[point].points.add(point);
        }
        for (Link link :
                links.stream().sorted(Comparator.comparingDouble(Link::length)).toList()) {
            boolean firstIsLarger = groups[link.one()].points.size() >= groups[link.other()].points.size();
            Group larger = groups[firstIsLarger ? link.one() : link.other()];
            Group smaller = groups[firstIsLarger ? link.other() : link.one()];
            hierarchy.join(larger, smaller, link.length());
            smaller.points.forEach(point -> groups[point] = larger);
        }
        return groups[0].kept;
    }

    private void join(Group larger, Group smaller, float length) {
        double density = Math.min(GREATEST_DENSITY, 1.0 / length);
        boolean twoClusters = smaller.points.size() >= fewestPoints;
        if (twoClusters) {
            end(larger, density, length);
            end(smaller, density, length);
            larger.kept =
                    Stream.concat(larger.kept.stream(), smaller.kept.stream()).toList();
            larger.stability += smaller.stability;
        }
        if (twoClusters || larger.points.size() < fewestPoints) {
            larger.densities = larger.points.size() * density;
        }
        larger.densities += smaller.points.size() * density;
        larger.points.addAll(smaller.points);
    }

    private static void end(Group cluster, double density, float length) {
        double stability = cluster.densities - cluster.points.size() * density;
        if (cluster.kept.isEmpty() || stability >= cluster.stability) {
            cluster.kept = List.of(new Cluster(List.copyOf(cluster.points), length));
            cluster.stability = stability;
        }
    }
}

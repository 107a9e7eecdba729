package dev.plinth.core.bus;

import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.Topic;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The live nodes as this one sees them, which is only itself when it runs alone. Two nodes may disagree for a few
 * seconds, or for as long as the network is split. Any thread may use it.
 */
public final class Nodes {
    /** Heard on this node alone, after a node has come, gone or entered another phase. */
    public static final Topic<Nothing> CHANGED = new Topic<>("nodes.changed", Nothing.class);

    private final Runnable onOwnChange;
    private final Runnable onChange;
    private volatile Node self;
    private volatile List<Node> others = List.of();

    Nodes(Node self, Runnable onOwnChange, Runnable onChange) {
        this.onOwnChange = onOwnChange;
        this.self = self;
        this.onChange = onChange;
    }

    public Node self() {
        return self;
    }

    /** By name, this one included. For a moment after a crash, a name may be there twice: the newer comes last. */
    public List<Node> live() {
        return Stream.concat(Stream.of(self), others.stream())
                .sorted(Comparator.comparing(Node::name).thenComparing(Node::startedAt))
                .toList();
    }

    public List<Node> running(String service) {
        return live().stream().filter(node -> node.runs(service)).toList();
    }

    public void enter(Node.Phase phase) {
        self = self.in(phase);
        onOwnChange.run();
        onChange.run();
    }

    /** Gives whether anything has changed. */
    boolean see(List<Node> present) {
        boolean changed = !Set.copyOf(present).equals(Set.copyOf(others));
        if (changed) {
            others = List.copyOf(present);
            onChange.run();
        }
        return changed;
    }
}

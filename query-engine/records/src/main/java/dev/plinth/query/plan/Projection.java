package dev.plinth.query.plan;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Output;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The outputs of one select, each asked for once, and the branches that hang from its rows. */
public final class Projection {
    private final List<Output> outputs = new ArrayList<>();
    private final List<RecordShape.Many> branches = new ArrayList<>();

    public List<Output> outputs() {
        return outputs;
    }

    public List<RecordShape.Many> branches() {
        return branches;
    }

    /** The cell that will hold the column. */
    public int value(ColumnPath path) {
        for (int cell = 0; cell < outputs.size(); cell++) {
            if (outputs.get(cell) instanceof Output.Value(ColumnPath known)
                    && known.column().id() == path.column().id()
                    && known.steps().equals(path.steps())) {
                return cell;
            }
        }
        outputs.add(new Output.Value(path));
        return outputs.size() - 1;
    }

    /** The cell that will say whether the condition holds, or {@link RecordShape#UNGUARDED} if it always does. */
    public int guard(List<ColumnPath.Step> steps, Condition condition) {
        if (condition.isTrue()) {
            return RecordShape.UNGUARDED;
        }
        Output holds = new Output.Holds(steps, condition);
        if (!outputs.contains(holds)) {
            outputs.add(holds);
        }
        return outputs.indexOf(holds);
    }

    RecordShape.Many branch(int parentCell, Branch branch) {
        branches.add(new RecordShape.Many(parentCell, branch));
        return branches.getLast();
    }

    /** The cells for a row that is already at hand, if they need nothing outside it. */
    public Optional<Object[]> cellsFrom(RowMatcher.Subject row) {
        Object[] cells = new Object[outputs.size()];
        for (int cell = 0; cell < cells.length; cell++) {
            switch (outputs.get(cell)) {
                case Output.Value(ColumnPath path)
                when path.steps().isEmpty() -> cells[cell] = row.value(path.column());
                case Output.Holds holds
                when holds.steps().isEmpty() && RowMatcher.staysInRow(holds.condition()) ->
                    cells[cell] = RowMatcher.matches(holds.condition(), row);
                case Output.Value _, Output.Holds _ -> {
                    return Optional.empty();
                }
            }
        }
        return Optional.of(cells);
    }
}

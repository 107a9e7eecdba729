package dev.plinth.core.contract.transfer;

import dev.plinth.core.contract.stream.StreamContract.Piece;
import java.util.List;

/**
 * How far an import has come.
 *
 * @param done bytes while receiving, and rows afterwards
 * @param total the rows in the file, once it has been read through; until then 0
 * @param warnings given when the import is done
 */
public record ImportStatus(Phase phase, long done, long total, List<String> warnings) implements Piece {
    public enum Phase {
        RECEIVING,
        READING,
        WRITING,
        DONE
    }

    @Override
    public boolean last() {
        return phase == Phase.DONE;
    }
}

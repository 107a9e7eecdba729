package dev.plinth.launcher.harness.mongo;

import dev.plinth.launcher.harness.mongo.StandInCollection.Edit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Each collection holds what is committed, or what one transaction or snapshot sees. It changes over only when another
 * asks for it, so a long transaction does not pay for all its writes at each command.
 */
final class Views {
    private final Map<StandInCollection, View> views = new HashMap<>();

    /** @param own the transaction's edits of the collection, to which it adds while the view stands */
    private record View(Object viewer, List<Edit> hidden, List<Edit> own) {}

    @SuppressWarnings("ReferenceEquality") // Two transactions that have done the same are still two.
    boolean isFor(Object viewer, StandInCollection collection) {
        return views.containsKey(collection) && views.get(collection).viewer() == viewer;
    }

    /** @param hidden the edits of the collection that have committed since the viewer's snapshot */
    void show(Object viewer, StandInCollection collection, List<Edit> hidden, List<Edit> own) {
        showCommitted(collection);
        hidden.reversed().forEach(Edit::undo);
        own.forEach(Edit::redo);
        views.put(collection, new View(viewer, hidden, own));
    }

    void showCommitted(StandInCollection collection) {
        View view = views.remove(collection);
        if (view != null) {
            view.own().reversed().forEach(Edit::undo);
            view.hidden().forEach(Edit::redo);
        }
    }

    void end(Object viewer) {
        List.copyOf(views.keySet()).stream()
                .filter(collection -> isFor(viewer, collection))
                .forEach(this::showCommitted);
    }

    void endAll() {
        List.copyOf(views.keySet()).forEach(this::showCommitted);
    }
}

package dev.plinth.core.condition;

import dev.plinth.core.value.Folding;

/**
 * A search for plain text that ignores case and accents.
 *
 * @param folded the text to find, as {@link Folding} leaves it
 */
public record TextMatch(Place place, String folded) {
    public enum Place {
        ANYWHERE,
        START,
        END
    }

    public static TextMatch of(Place place, String text) {
        return new TextMatch(place, Folding.fold(text));
    }

    public boolean accepts(String text) {
        String subject = Folding.fold(text);
        return switch (place) {
            case ANYWHERE -> subject.contains(folded);
            case START -> subject.startsWith(folded);
            case END -> subject.endsWith(folded);
        };
    }
}

package dev.plinth.core.condition;

import dev.plinth.core.value.TextFolding;

/**
 * A search for plain text that ignores case and accents.
 *
 * @param folded the text to find, as {@link TextFolding} leaves it
 */
public record TextMatch(Place place, String folded) {
    public enum Place {
        ANYWHERE,
        START,
        END
    }

    public static TextMatch of(Place place, String text) {
        return new TextMatch(place, TextFolding.fold(text));
    }

    public boolean accepts(String text) {
        String subject = TextFolding.fold(text);
        return switch (place) {
            case ANYWHERE -> subject.contains(folded);
            case START -> subject.startsWith(folded);
            case END -> subject.endsWith(folded);
        };
    }
}

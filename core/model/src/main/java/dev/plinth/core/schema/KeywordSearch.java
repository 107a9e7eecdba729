package dev.plinth.core.schema;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import java.util.Locale;

/** Turns on ranked keyword search over some of a table's text columns. */
public record KeywordSearch(List<String> fields, Language language, int shards, int replicas) {
    /** Decides how text is split into words, and which forms count as the same word. */
    public enum Language {
        ARABIC,
        BULGARIAN,
        CATALAN,
        CHINESE,
        CZECH,
        DANISH,
        DUTCH,
        ENGLISH,
        FINNISH,
        FRENCH,
        GERMAN,
        GREEK,
        HINDI,
        HUNGARIAN,
        INDONESIAN,
        ITALIAN,
        JAPANESE,
        KOREAN,
        NORWEGIAN,
        PERSIAN,
        PORTUGUESE,
        ROMANIAN,
        RUSSIAN,
        SPANISH,
        SWEDISH,
        THAI,
        TURKISH,
        /** Any language: words are folded, but none is stemmed or left out. */
        SIMPLE;

        @JsonValue
        public String apiName() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public KeywordSearch {
        fields = List.copyOf(fields);
        Sharding sharding = new Sharding(shards, replicas);
        shards = sharding.shards();
        replicas = sharding.replicas();
    }

    public KeywordSearch withFields(List<String> newFields) {
        return new KeywordSearch(newFields, language, shards, replicas);
    }

    public Sharding sharding() {
        return new Sharding(shards, replicas);
    }
}

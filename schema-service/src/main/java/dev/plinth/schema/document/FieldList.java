package dev.plinth.schema.document;

/** The two lists of a table's document, and the keys with which migrations speak of them. */
public enum FieldList {
    COLUMNS("columns", "name"),
    RELATIONS("relations", "propertyName");

    private final String key;
    private final String nameKey;

    FieldList(String key, String nameKey) {
        this.key = key;
        this.nameKey = nameKey;
    }

    public String key() {
        return key;
    }

    public String nameKey() {
        return nameKey;
    }

    public String toAdd() {
        return key + "ToAdd";
    }

    public String toModify() {
        return key + "ToModify";
    }

    public String toRemove() {
        return key + "ToRemove";
    }
}

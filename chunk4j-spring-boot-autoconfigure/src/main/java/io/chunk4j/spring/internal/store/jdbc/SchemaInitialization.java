package io.chunk4j.spring.internal.store.jdbc;

/** When the tables are created. Boot's own enum is in a module that an application may lack. */
public enum SchemaInitialization {
    /** In an in-memory database only. */
    EMBEDDED,
    /** In any database. */
    ALWAYS,
    /** In none. */
    NEVER;

    boolean appliesTo(boolean inMemory) {
        return this == ALWAYS || (this == EMBEDDED && inMemory);
    }
}

package io.chunk4j.spring.internal.store.jdbc;

import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.Texts;

/** What differs between the supported databases. */
enum Dialect {
    POSTGRESQL("postgresql", Dialect.STANDARD_NOW, " ON CONFLICT DO NOTHING"),
    // INSERT IGNORE would also ignore a value that the column cuts short.
    MYSQL("mysql", "(TIMESTAMPDIFF(MICROSECOND, '1970-01-01 00:00:00', UTC_TIMESTAMP(3)) DIV 1000)", ""),
    H2("h2", Dialect.STANDARD_NOW, "");

    private static final String STANDARD_NOW = "CAST(EXTRACT(EPOCH FROM CURRENT_TIMESTAMP) * 1000 AS BIGINT)";

    /** The DDL's place on the class path. */
    final String script;

    /** The server's time in milliseconds since 1970, whatever the session's time zone. */
    final String now;

    /** Follows an INSERT, so that a duplicate key is not logged by the server as an error. */
    final String unlessPresent;

    Dialect(String platform, String now, String unlessPresent) {
        this.script = "io/chunk4j/jdbc/schema-" + platform + ".sql";
        this.now = now;
        this.unlessPresent = unlessPresent;
    }

    static Dialect of(String product) {
        return switch (product) {
            case "PostgreSQL" -> POSTGRESQL;
            case "MySQL", "MariaDB" -> MYSQL;
            case "H2" -> H2;
            default ->
                throw new SetupException(
                        "The jdbc store does not support the database " + Texts.quote(product) + ".",
                        "Use PostgreSQL, MySQL, MariaDB or H2, set chunk4j.store.type=redis,"
                                + " or define a bean of type io.chunk4j.store.ChunkStore.");
        };
    }
}

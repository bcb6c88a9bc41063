databaseChangeLog:
  - changeSet:
      id: chunk4j-store
      author: app
      changes:
        - sqlFile:
            path: io/chunk4j/jdbc/schema-h2.sql

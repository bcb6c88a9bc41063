package io.chunk4j.benchmarks;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The command line. */
record Options(Map<String, String> values) {

    private static final Map<String, String> DEFAULTS = Map.of(
            "suites",
            "sqs,bucket,streams,small,fleet,jms,allocation,core",
            "servers",
            "elasticmq",
            "delays",
            "0,10",
            "instances",
            "1,2,4,8",
            "rounds",
            "9",
            "file",
            "",
            "root",
            ".");

    static Options parse(String[] arguments) {
        Map<String, String> values = new HashMap<>(DEFAULTS);
        for (String argument : arguments) {
            String[] pair = argument.split("=", 2);
            if (pair.length != 2 || values.replace(pair[0], pair[1]) == null) {
                throw new IllegalArgumentException(
                        "Unknown argument " + argument + ". The options and their defaults are " + DEFAULTS);
            }
        }
        Options options = new Options(values);
        for (String choice : List.of("suites", "servers")) {
            List<String> known =
                    choice.equals("servers") ? List.of("elasticmq", "localstack") : new Options(DEFAULTS).list(choice);
            if (!known.containsAll(options.list(choice))) {
                throw new IllegalArgumentException(choice + " must be among " + known);
            }
        }
        if (options.file().filter(file -> !Files.isRegularFile(file)).isPresent()) {
            throw new IllegalArgumentException("There is no file " + options.value("file"));
        }
        return options;
    }

    boolean has(String suite) {
        return list("suites").contains(suite);
    }

    List<String> list(String name) {
        return List.of(value(name).split(",", -1));
    }

    int rounds() {
        return Integer.parseInt(value("rounds"));
    }

    Path root() {
        return Path.of(value("root"));
    }

    Optional<Path> file() {
        return Optional.of(value("file")).filter(name -> !name.isEmpty()).map(Path::of);
    }

    private String value(String name) {
        return requireNonNull(values.get(name));
    }
}

package io.chunk4j.spring.cluster;

import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.support.ChildJvm;
import java.net.URI;
import java.nio.file.Path;
import java.util.Arrays;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.annotation.Configurations;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

/** The application of a child JVM. It may run on a release, so it and all that it calls use only the public API. */
final class Instance {

    /** Begins the line that says where chunk4j was loaded from, once the application is up. */
    static final String READY = "READY ";

    private Instance() {}

    static ApplicationContext start(String[] properties, Class<?>... beans) {
        ChildJvm.exitWithParent();
        Class<?>[] automatic = Arrays.stream(
                        System.getProperty("test.auto-configurations").split(",", 0))
                .map(name -> ClassUtils.resolveClassName(name, null))
                .toArray(Class<?>[]::new);
        ApplicationContext context = new SpringApplicationBuilder(beans)
                .sources(Configurations.getClasses(AutoConfigurations.of(automatic)))
                .web(WebApplicationType.NONE)
                .properties("logging.level.root=warn", "spring.main.banner-mode=off")
                .properties(properties)
                .run();
        System.out.println(READY + locationOf(ChunkedListener.class));
        return context;
    }

    static Path locationOf(Class<?> type) {
        return Path.of(URI.create(
                type.getProtectionDomain().getCodeSource().getLocation().toString()));
    }
}

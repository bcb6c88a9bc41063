package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsBroker.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.spring.autoconfigure.ChunkAutoConfiguration;
import io.chunk4j.spring.autoconfigure.ChunkJdbcStoreAutoConfiguration;
import io.chunk4j.spring.autoconfigure.ChunkJmsAutoConfiguration;
import io.chunk4j.spring.support.Payloads;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.sql.DataSource;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.activemq.autoconfigure.ActiveMQAutoConfiguration;
import org.springframework.boot.artemis.autoconfigure.ArtemisAutoConfiguration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.context.PropertyPlaceholderAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jms.autoconfigure.JmsAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jms.core.JmsTemplate;

/** A Boot application with the starter, on one broker, which records what chunk4j reports. */
public final class JmsApp implements AutoCloseable {

    /** Small chunks give payloads of many chunks that are quick to send. */
    public static final String SMALL_CHUNKS = "chunk4j.jms.max-message-size=16KB";

    @ImportAutoConfiguration({
        PropertyPlaceholderAutoConfiguration.class,
        ActiveMQAutoConfiguration.class,
        JmsAutoConfiguration.class,
        ChunkAutoConfiguration.class,
        ChunkJmsAutoConfiguration.class
    })
    static class OnClassic {}

    @ImportAutoConfiguration({
        PropertyPlaceholderAutoConfiguration.class,
        ArtemisAutoConfiguration.class,
        JmsAutoConfiguration.class,
        ChunkAutoConfiguration.class,
        ChunkJmsAutoConfiguration.class
    })
    static class OnArtemis {}

    @ImportAutoConfiguration({DataSourceAutoConfiguration.class, ChunkJdbcStoreAutoConfiguration.class})
    static class WithJdbcStore {}

    private final ConfigurableApplicationContext context;
    private final List<TransportEvent> events = new CopyOnWriteArrayList<>();

    /** Starts the application. Each part is a property as "name=value", a list of those, or a bean's class. */
    public JmsApp(Object... parts) {
        List<String> properties = new ArrayList<>(List.of(
                "logging.level.org.apache.activemq.audit=off",
                "spring.jms.template.receive-timeout=30s",
                "spring.jms.listener.receive-timeout=100ms"));
        List<Class<?>> sources = new ArrayList<>();
        for (Object part : parts) {
            if (part instanceof Class<?> type) {
                sources.add(type);
            } else if (part instanceof JmsBroker broker) {
                properties.addAll(broker.properties());
            } else if (part instanceof List<?> list) {
                list.forEach(property -> properties.add((String) property));
            } else {
                properties.add((String) part);
            }
        }
        if (properties.contains("chunk4j.store.type=jdbc")) {
            sources.add(WithJdbcStore.class);
        }
        sources.add(properties.contains("test.vendor=classic") ? OnClassic.class : OnArtemis.class);
        BeanPostProcessor observing = new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                if (bean instanceof ChunkRuntime runtime) {
                    runtime.reporter().addObserver(events::add);
                }
                return bean;
            }
        };
        SpringApplicationBuilder application = new SpringApplicationBuilder(sources.toArray(Class<?>[]::new))
                .web(WebApplicationType.NONE)
                .bannerMode(Banner.Mode.OFF)
                .logStartupInfo(false)
                .registerShutdownHook(false)
                .properties(properties.toArray(String[]::new))
                .initializers(starting -> starting.getBeanFactory().addBeanPostProcessor(observing));
        // Boot sets up the JVM's logging at every start, and that is not thread-safe.
        synchronized (JmsApp.class) {
            context = application.run();
        }
    }

    /** Returns the properties of a new store on H2, which every application of this JVM that has them shares. */
    public static List<String> newSharedStore() {
        return List.of(
                "chunk4j.store.type=jdbc",
                "spring.datasource.url=jdbc:h2:mem:" + JmsBroker.newName("jms")
                        + ";DB_CLOSE_DELAY=-1;DB_CLOSE_ON_EXIT=FALSE");
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    public JmsTemplate template() {
        return bean(JmsTemplate.class);
    }

    public ChunkRuntime runtime() {
        return bean(ChunkRuntime.class);
    }

    /** Sends seeded random bytes, and returns their digest. */
    public String send(String destination, long seed, int size) {
        byte[] payload = Payloads.randomBytes(seed, size);
        template().convertAndSend(destination, payload);
        return Payloads.digest(payload);
    }

    public <T extends TransportEvent> List<T> reported(Class<T> kind) {
        return events.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    /** Waits until the jdbc store holds no chunk. */
    public void awaitEmptyStore() {
        JdbcClient database = JdbcClient.create(bean(DataSource.class));
        eventually()
                .untilAsserted(() -> assertThat(database.sql("SELECT COUNT(*) FROM chunk4j_chunk")
                                .query(Long.class)
                                .single())
                        .isZero());
    }

    /** Makes every use of the jdbc store's chunks fail, or work again. */
    public void setStoreDown(boolean down) {
        JdbcClient.create(bean(DataSource.class))
                .sql(down ? "ALTER TABLE chunk4j_chunk RENAME TO away" : "ALTER TABLE away RENAME TO chunk4j_chunk")
                .update();
    }

    @Override
    public void close() {
        context.close();
    }
}

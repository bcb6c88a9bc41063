package io.chunk4j.spring.jms;

import static io.chunk4j.spring.jms.JmsBroker.unchecked;

import com.atomikos.icatch.jta.UserTransactionManager;
import com.atomikos.jms.AtomikosConnectionFactoryBean;
import org.springframework.transaction.jta.JtaTransactionManager;

/** Atomikos, which has one transaction manager for a JVM. */
public final class Jta {

    public static final JtaTransactionManager MANAGER = start();

    private Jta() {}

    private static JtaTransactionManager start() {
        System.setProperty("com.atomikos.icatch.enable_logging", "false");
        System.setProperty("com.atomikos.icatch.registered", "true");
        System.setProperty("com.atomikos.icatch.tm_unique_name", "tests");
        System.setProperty("com.atomikos.icatch.default_jta_timeout", "120000");
        UserTransactionManager atomikos = new UserTransactionManager();
        return unchecked(() -> {
            atomikos.init();
            JtaTransactionManager manager = new JtaTransactionManager(atomikos, atomikos);
            manager.afterPropertiesSet();
            return manager;
        });
    }

    /** Returns a new pool of a broker's XA connections. */
    public static AtomikosConnectionFactoryBean pool(JmsBroker broker) {
        AtomikosConnectionFactoryBean pool = new AtomikosConnectionFactoryBean();
        pool.setUniqueResourceName(JmsBroker.newName("xa"));
        pool.setXaConnectionFactory(broker.xaFactory());
        pool.setMaxPoolSize(8);
        return pool;
    }
}

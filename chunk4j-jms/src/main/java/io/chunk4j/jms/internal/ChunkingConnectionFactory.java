package io.chunk4j.jms.internal;

import static java.util.Objects.requireNonNull;

import io.chunk4j.jms.internal.context.ChunkingContext;
import io.chunk4j.jms.internal.provider.ProxyClasses;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import io.chunk4j.jms.internal.provider.SpringFields;
import io.chunk4j.jms.internal.proxy.ChunkingConnection;
import io.chunk4j.jms.internal.proxy.ChunkingSession;
import io.chunk4j.jms.internal.session.ConnectionState;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.stitch.QueueStates;
import jakarta.jms.Connection;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSContext;
import jakarta.jms.JMSException;
import jakarta.jms.Session;
import java.util.Deque;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.core.InfrastructureProxy;
import org.springframework.core.NativeDetector;
import org.springframework.jms.connection.JmsResourceHolder;
import org.springframework.jms.connection.TransactionAwareConnectionFactoryProxy;
import org.springframework.jms.support.JmsUtils;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;

/**
 * Makes a connection factory's connections and contexts chop and stitch. The wrapped factory is a Spring AOP proxy of its
 * target's class, which test support sees through, and to Spring's transactions it is the same resource. Thread-safe.
 */
public final class ChunkingConnectionFactory implements MethodInterceptor {

    private final ConnectionFactory target;
    private final Supplier<JmsServices> services;
    private final QueueStates queues;
    private final boolean givesWay;

    private ChunkingConnectionFactory(ConnectionFactory target, Supplier<JmsServices> services, boolean givesWay) {
        this.target = target;
        this.services = services;
        this.queues = new QueueStates(services);
        this.givesWay = givesWay;
    }

    /** Returns a wrapped factory. {@code services} is first asked at the first connection. */
    public static ConnectionFactory wrap(ConnectionFactory factory, Supplier<JmsServices> services) {
        return wrap(factory, services, false);
    }

    /** Returns what is to replace a bean: the bean itself, if a proxy could not be injected by its class. */
    public static ConnectionFactory wrapBean(ConnectionFactory bean, Supplier<JmsServices> services) {
        return ProxyClasses.canExtend(bean.getClass()) || bean instanceof TransactionAwareConnectionFactoryProxy
                ? wrap(bean, services, true)
                : bean;
    }

    private static ConnectionFactory wrap(ConnectionFactory factory, Supplier<JmsServices> services, boolean givesWay) {
        if (factory instanceof TransactionAwareConnectionFactoryProxy aware) {
            // It hands out the transaction's session to all who ask, so that must be the one that chops and stitches.
            if (SpringFields.TARGET_FACTORY.read(aware) instanceof ConnectionFactory beneath) {
                aware.setTargetConnectionFactory(wrap(beneath, services));
            }
            return aware;
        }
        if (factory instanceof Advised advised
                && Stream.of(advised.getAdvisors())
                        .anyMatch(advisor -> advisor.getAdvice() instanceof ChunkingConnectionFactory)) {
            return factory;
        }
        ProxyFactory proxy = new ProxyFactory();
        proxy.setTarget(factory);
        if (ProxyClasses.canExtend(factory.getClass())) {
            proxy.setProxyTargetClass(true);
        } else if (NativeDetector.inNativeImage()) {
            proxy.addInterface(ConnectionFactory.class);
        } else {
            proxy.setInterfaces(ClassUtils.getAllInterfaces(factory));
        }
        proxy.addInterface(InfrastructureProxy.class);
        proxy.addAdvice(new ChunkingConnectionFactory(factory, services, givesWay));
        return (ConnectionFactory) proxy.getProxy();
    }

    @Override
    public @Nullable Object invoke(MethodInvocation call) throws Throwable {
        switch (call.getMethod().getName()) {
            case "createConnection", "createQueueConnection", "createTopicConnection" -> {
                Object connection = call.proceed();
                if (!(connection instanceof Connection created)
                        || ProxyHandler.behind(connection, ChunkingConnection.class) != null) {
                    return connection;
                }
                Connection wrapped =
                        new ChunkingConnection(created, services.get(), queues, givesWay).likeTarget(Connection.class);
                return call.getMethod().getReturnType().isInstance(wrapped) ? wrapped : created;
            }
            case "createContext" -> {
                return createContext(call.getArguments());
            }
            case "getWrappedObject" -> {
                // Spring asks for this just before it looks for the thread's transaction.
                if (TransactionSynchronizationManager.getResource(target) instanceof JmsResourceHolder holder) {
                    join(holder);
                }
                return target instanceof InfrastructureProxy inner ? inner.getWrappedObject() : target;
            }
            default -> {
                return call.proceed();
            }
        }
    }

    /** The arguments are ([user, password], [session mode]). */
    private @Nullable JMSContext createContext(@Nullable Object[] arguments) {
        int asked = arguments.length % 2 == 1
                ? (Integer) requireNonNull(arguments[arguments.length - 1])
                : JMSContext.AUTO_ACKNOWLEDGE;
        return ChunkingContext.open(
                mode -> arguments.length < 2
                        ? target.createContext(mode)
                        : target.createContext((String) arguments[0], (String) arguments[1], mode),
                asked,
                services.get(),
                queues);
    }

    /**
     * A transaction that began on the factory beneath, through a transaction manager that is not a bean, holds a session
     * that neither chops nor stitches. Spring uses the holder's first session, so a wrapped one is put before it.
     */
    @SuppressWarnings("unchecked") // The field is a Deque<Session>.
    private void join(JmsResourceHolder holder) {
        Session session = holder.getSession();
        Connection connection = holder.getConnection();
        if (session == null || connection == null || ChunkingSession.within(session) != null) {
            return;
        }
        try {
            if (!ChunkingConnection.isServedBeneath(connection.getMetaData())) {
                Session joined =
                        ChunkingSession.borrow(session, new ConnectionState(connection, services.get()), queues);
                ((Deque<Session>) requireNonNull(SpringFields.TRANSACTION_SESSIONS.read(holder))).addFirst(joined);
            }
        } catch (JMSException e) {
            throw JmsUtils.convertJmsAccessException(e);
        }
    }
}

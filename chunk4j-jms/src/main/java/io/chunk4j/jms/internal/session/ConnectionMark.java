package io.chunk4j.jms.internal.session;

import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.ConnectionMetaData;
import java.lang.reflect.Method;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A wrapped connection's metadata. It shows through any cache or pool, so that a wrapper around those can find it. */
public final class ConnectionMark extends ProxyHandler {

    private final ConnectionMetaData target;
    private final BooleanSupplier giveWay;

    /** Creates the mark. {@code giveWay} asks the connection to stop wrapping sessions, and tells whether it has. */
    public ConnectionMark(ConnectionMetaData target, BooleanSupplier giveWay) {
        ConnectionMark inner = behind(target, ConnectionMark.class);
        this.target = inner == null ? target : inner.target;
        this.giveWay = inner == null ? giveWay : () -> inner.giveWay() && giveWay.getAsBoolean();
    }

    public boolean giveWay() {
        return giveWay.getAsBoolean();
    }

    @Override
    public ConnectionMetaData target() {
        return target;
    }

    @Override
    protected @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws Throwable {
        return pass(target, method, arguments);
    }
}

package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.SetupException;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;

/** Finds the bean through which a shared store reaches its server. */
final class StoreConnection {

    private StoreConnection() {}

    /** Returns the bean named for chunk4j, or else the application's only or primary one. */
    static <T> T find(BeanFactory beans, Class<T> type, String storeType, String howToGetOne) {
        String ownName = "chunk4j" + type.getSimpleName();
        if (beans.containsBean(ownName)) {
            return beans.getBean(ownName, type);
        }
        ObjectProvider<T> candidates = beans.getBeanProvider(type);
        T unique = candidates.getIfUnique();
        if (unique != null) {
            return unique;
        }
        long count = candidates.stream().count();
        throw new SetupException(
                "chunk4j.store.type is " + storeType + ", and the application has " + (count == 0 ? "no" : count) + " "
                        + type.getSimpleName() + " beans.",
                count == 0 ? howToGetOne : "Mark one as @Primary, or name the one for the store " + ownName + ".");
    }

    static SetupException missingLibrary(String storeType, String library, String howToGetIt) {
        return new SetupException(
                "chunk4j.store.type is " + storeType + ", and " + library + " is not on the class path.", howToGetIt);
    }
}
